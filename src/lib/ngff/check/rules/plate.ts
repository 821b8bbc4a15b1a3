import { forbidRepeats, type Field } from '../field';
import { quoted } from '../quoted';
import type { Version } from '../version';

export interface Plate {
  wellPaths: string[];
  acquisitionIds: Set<number>;
}

/** The index of each row or column, by its name. */
type Lines = Map<string, number>;

function checkLines(plate: Field, noun: 'row' | 'column'): Lines {
  const entries = plate.require(`${noun}s`, `list the ${noun}s of the plate`).objects(1);
  const fields = entries.map((entry) => entry.require('name', `name the ${noun}`));
  forbidRepeats(fields, noun);
  const lines: Lines = new Map();
  for (const [index, field] of fields.entries()) {
    const name = field.string();
    if (name === undefined) continue;
    if (!/^[A-Za-z0-9]+$/.test(name))
      field.error(`The ${noun} name ${quoted(name)} may hold only letters and digits.`);
    lines.set(name, index);
  }
  return lines;
}

function checkAcquisitions(list: Field): Set<number> {
  const ids = list.objects().map((acquisition) => {
    acquisition.recommend('name', 'name the acquisition').string();
    acquisition
      .recommend('maximumfieldcount', 'give the most fields that any well has in this acquisition')
      .integer(1);
    acquisition.get('description').string();
    acquisition.get('starttime').integer(0);
    acquisition.get('endtime').integer(0);
    return acquisition.require('id', 'number the acquisition');
  });
  forbidRepeats(ids, 'acquisition');
  return new Set(ids.flatMap((id) => id.integer(0) ?? []));
}

function checkIndex(
  well: Field,
  noun: 'row' | 'column',
  lines: Lines,
  version: Version
): number | undefined {
  const key = `${noun}Index`;
  const field =
    version < '0.4' ? well.get(key) : well.require(key, `give the well's ${noun}, counted from 0`);
  return field.integer(0, lines.size > 0 ? lines.size - 1 : Infinity);
}

function checkWellEntry(
  well: Field,
  rows: Lines,
  columns: Lines,
  version: Version
): string | undefined {
  const rowIndex = checkIndex(well, 'row', rows, version);
  const columnIndex = checkIndex(well, 'column', columns, version);
  const field = well.require('path', 'name the folder of the well, such as "B/03"');
  const path = field.string();
  if (path === undefined) return undefined;
  const [row, column] = path.split('/');
  if (!/^[A-Za-z0-9]+\/[A-Za-z0-9]+$/.test(path)) {
    field.error('The path of a well must be its row, a slash and its column, such as "B/03".');
  } else if (rows.has(row) && columns.has(column)) {
    const differs = (index?: number, expected?: number): boolean =>
      index !== undefined && index !== expected;
    if (differs(rowIndex, rows.get(row)) || differs(columnIndex, columns.get(column))) {
      well.warn(
        'The rowIndex and columnIndex point to another well than the path does. Platework trusts the path, but other programs may misplace the well.'
      );
    }
  } else if (rows.has(column) && columns.has(row)) {
    // The examples of every version but 0.5 are written this way round.
    const message =
      'The path has the column before the row. Swap them, or swap the lists of rows and columns.';
    if (version === '0.5') field.error(message);
    else field.report('warning', message, 'note');
  } else if (rows.size > 0 && columns.size > 0) {
    field.error(
      'The path names a row or column that the plate does not list. Add it, with the same spelling.'
    );
  }
  return path;
}

export function checkPlate(plate: Field, version: Version): Plate {
  plate.recommend('name', 'name the plate').string();
  plate.get('field_count').integer(1);
  const rows = checkLines(plate, 'row');
  const columns = checkLines(plate, 'column');
  const wells = plate.require('wells', 'list the wells that were imaged').objects(1);
  forbidRepeats(
    wells.map((well) => well.get('path')),
    'well'
  );
  return {
    wellPaths: wells.flatMap((well) => checkWellEntry(well, rows, columns, version) ?? []),
    acquisitionIds: checkAcquisitions(plate.get('acquisitions'))
  };
}
