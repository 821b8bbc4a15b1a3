import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { columnName, rowName } from '$lib/ngff/plate';
import { groupBy } from '../../shared/group-by';
import type { Reader } from '../reader';
import { readDetail, readRecords, type Detail } from './metadata';
import { describeWell } from './well';

const RECORDS_FILE = 'MeasurementData.mlf';
const DETAIL_FILE = 'MeasurementDetail.mrf';

/** Copying between systems changes the case of names and the spelling of their accents. */
const comparable = (name: string): string => name.normalize().toLowerCase();

async function filesIn(folder: string): Promise<Map<string, string>> {
  return new Map((await readdir(folder)).map((name) => [comparable(name), join(folder, name)]));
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

export const cellVoyager: Reader = {
  description: `Yokogawa CellVoyager folders, which hold ${RECORDS_FILE} and ${DETAIL_FILE}`,

  async recognises(folder) {
    const files = await filesIn(folder).catch(() => undefined);
    return [RECORDS_FILE, DETAIL_FILE].some((name) => files?.has(comparable(name)));
  },

  async open(folder) {
    const files = await filesIn(folder);
    // Only names that the folder lists are found, so a record cannot lead out of it.
    const locate = (name: string): string | undefined => files.get(comparable(name));
    const metadataFiles = [DETAIL_FILE, RECORDS_FILE].map((name) => {
      const file = locate(name);
      if (file) return file;
      throw new Error(`${join(folder, name)} is missing. Copy it from the microscope.`);
    });
    const detail = await readDetail(metadataFiles[0]);
    const records = await readRecords(metadataFiles[1]);
    const { rows, columns, wellName } = gridOf(detail);

    records.sort((a, b) => a.Row - b.Row || a.Column - b.Column);
    const wells = [...groupBy(records, ({ Row, Column }) => `${Row} ${Column}`).values()]
      .filter((ofWell) => ofWell.some(({ Type }) => Type === 'IMG'))
      .map((ofWell) => {
        const [{ Row, Column }] = ofWell;
        const [row, column] = [rows[Row - 1], columns[Column - 1]];
        if (!row || !column) {
          throw new Error(
            `${metadataFiles[1]} lists row ${Row}, column ${Column}, but ${DETAIL_FILE} describes a plate of ${rows.length}×${columns.length} wells. Check that both are from the same acquisition.`
          );
        }
        const name = wellName(row, column);
        return { name, row, column, ...describeWell(ofWell, { detail, folder, locate }) };
      });
    if (wells.length === 0) {
      throw new Error(`${metadataFiles[1]} lists no images. Check that the acquisition ran.`);
    }
    return { name: detail.Title || basename(folder), rows, columns, metadataFiles, wells };
  }
};
