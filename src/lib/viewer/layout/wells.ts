import { columnName, rowName } from '$lib/ngff/plate';

export interface Well {
  row: string;
  column: string;
}

/** A letter or two, or a number from 1. */
export function rowIn(cell: string): string | undefined {
  if (/^[A-Z]{1,2}$/i.test(cell)) return cell.toUpperCase();
  const number = columnIn(cell);
  return number && rowName(Number(number) - 1);
}

/** A spreadsheet may have formatted the number as `3.0`. */
export function columnIn(cell: string): string | undefined {
  const number = Number(/^(\d{1,3})([.,]0+)?$/.exec(cell)?.[1]);
  return number > 0 ? columnName(number - 1) : undefined;
}

/** `B03`, `b3`, `B/03`, `B - 3` or Operetta's `r02c03`. */
export function wellIn(cell: string): Well | undefined {
  const [, down = '', across = ''] =
    /^r(\d+)c(\d+)$/i.exec(cell) ?? /^([A-Z]{1,2})[\s/\\_:.–-]*(\d{1,3})$/i.exec(cell) ?? [];
  const [row, column] = [rowIn(down), columnIn(across)];
  return row && column ? { row, column } : undefined;
}
