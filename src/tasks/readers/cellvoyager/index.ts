import { basename, join } from 'node:path';
import { columnName, rowName } from '$lib/ngff/plate';
import { groupBy } from '../../shared/group-by';
import type { Reader } from '../reader';
import { fileNamed, pixelTypesOf, placesAcross, type PlaneFiles } from '../support/plane-files';
import { planePixels } from '../support/plane-pixels';
import type { Survey } from '../support/survey';
import { readDetail, readRecords, type Detail } from './metadata';
import { describeWell, planesOf } from './well';

const RECORDS_FILE = 'MeasurementData.mlf';
const DETAIL_FILE = 'MeasurementDetail.mrf';

/** By its name or, if it was renamed, by its root element. */
function findFile(folder: string, name: string, survey: Survey): string | undefined {
  const [root, extension] = name.split('.');
  const candidates = new RegExp(`\\.${extension}(\\.\\w+)?$|^${root}`, 'i');
  return (
    survey.locate(folder, name) ??
    survey
      .files(folder)
      .find((file) => candidates.test(file.name) && survey.hasRoot(file.path, root))?.path
  );
}

/** A 1536-well plate is named as 96 blocks of 4×4: row 5, column 9 is `B03.a1`, stored as `Ba/031`. */
function gridOf({ RowCount, ColumnCount }: Detail): {
  rows: string[];
  columns: string[];
  wellName(row: string, column: string): string;
} {
  const inBlocks = RowCount === 32 && ColumnCount === 48;
  const rows = Array.from({ length: RowCount }, (_, i) =>
    inBlocks ? rowName(i >> 2) + 'abcd'[i % 4] : rowName(i)
  );
  const columns = Array.from({ length: ColumnCount }, (_, i) =>
    inBlocks ? columnName(i >> 2) + ((i % 4) + 1) : columnName(i)
  );
  const wellName = (row: string, column: string): string =>
    inBlocks ? `${row[0]}${column.slice(0, 2)}.${row[1]}${column[2]}` : row + column;
  return { rows, columns, wellName };
}

export const cellVoyager: Reader<PlaneFiles> = {
  format: 'Yokogawa CellVoyager',
  readsWholeFolder: true,
  recognises: (folder, survey) =>
    [RECORDS_FILE, DETAIL_FILE].some((name) => findFile(folder, name, survey)),
  pixels: planePixels,

  async index(folder, survey) {
    const [detailFile, recordsFile] = [DETAIL_FILE, RECORDS_FILE].map((name) => {
      const file = findFile(folder, name, survey);
      if (file) return file;
      throw new Error(`${join(folder, name)} is missing. Copy it from the microscope.`);
    });
    const detail = readDetail(detailFile, survey);
    const records = readRecords(recordsFile, survey).sort(
      (a, b) => a.Row - b.Row || a.Column - b.Column
    );
    const { rows, columns, wellName } = gridOf(detail);

    const byWell = [...groupBy(records, ({ Row, Column }) => `${Row} ${Column}`).values()];
    const wells = planesOf(byWell, (name) => fileNamed(survey, folder, name))
      .map((planes, i) => ({ ofWell: byWell[i], planes }))
      .filter(({ planes }) => planes.length > 0);
    if (wells.length === 0)
      throw new Error(`${recordsFile} lists no images. Check that the acquisition ran.`);
    const typeOf = pixelTypesOf(
      wells.flatMap(({ planes }) => planes),
      survey
    );
    const places = placesAcross(wells.map(({ planes }) => planes));
    const images = wells.map(({ ofWell, planes }) => {
      const [{ Row, Column }] = ofWell;
      const [row, column] = [rows[Row - 1], columns[Column - 1]];
      if (!row || !column) {
        throw new Error(
          `${recordsFile} lists row ${Row}, column ${Column}, but ${DETAIL_FILE} describes a plate of ${rows.length}×${columns.length} wells. Check that both are from the same acquisition.`
        );
      }
      const well = { row, column, round: 0 };
      return {
        name: wellName(row, column),
        well,
        ...describeWell(ofWell, planes, places, detail, typeOf)
      };
    });
    const name = detail.Title || basename(folder);
    return { name, plate: { rows, columns, rounds: [name] }, images };
  }
};
