import { UNNAMED_INDEX, type Column, type Table } from './table';

// The formats that hold a table as plain columns: CSV, JSON and Parquet.

export type Cell = number | string | boolean | null;

const isMissing = (value: unknown): boolean => value == null || Number.isNaN(value);

function textOf(value: unknown): string {
  if (isMissing(value)) return '';
  if (value instanceof Date) return value.toJSON() ?? '';
  return typeof value === 'object'
    ? JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part))
    : String(value);
}

/** Integers past 2^53 become text, so that no digit is lost. */
export function columnOf(name: string, cells: ArrayLike<unknown>, isFloat = false): Column {
  const values = new Float64Array(cells.length);
  let [isWhole, present, booleans] = [!isFloat, 0, 0];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    const isNumber =
      typeof cell === 'number' || (typeof cell === 'bigint' && Number.isSafeInteger(Number(cell)));
    if (cell != null && !isNumber && typeof cell !== 'boolean')
      return { name, kind: 'text', values: Array.from(cells, textOf) };
    values[row] = cell == null ? NaN : Number(cell);
    if (isMissing(cell)) continue;
    present++;
    if (typeof cell === 'boolean') booleans++;
    isWhole &&= Number.isSafeInteger(values[row]);
  }
  const whole = present > 0 && booleans === present ? 'boolean' : 'integer';
  return { name, kind: isWhole && present > 0 ? whole : 'float', values };
}

export function cellsOf({ kind, values }: Column): Cell[] {
  return Array.from<number | string, Cell>(values, (value) => {
    if (value === '' || isMissing(value)) return null;
    return kind === 'boolean' ? value === 1 : value;
  });
}

export function rowNumbers(count: number): Column {
  const values = Float64Array.from({ length: count }, (_, row) => row);
  return { name: UNNAMED_INDEX, kind: 'integer', values };
}

/** The index comes first, unless it only counts the rows. */
export function flatColumns({ index, columns }: Table): Column[] {
  const isCounter =
    index.name === UNNAMED_INDEX &&
    Array.from<unknown>(index.values).every((value, row) => String(value) === String(row));
  return isCounter ? columns : [index, ...columns];
}
