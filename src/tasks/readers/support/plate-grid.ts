import { columnName, rowName } from '$lib/ngff/plate';
import { groupBy } from '../../shared/group-by';
import type { Acquisition, SourceImage } from '../reader';

/** Counted from 0. */
export interface WellPlace {
  row: number;
  column: number;
}

export const MOST_LINES = 256;
const STANDARD_PLATES = [
  [8, 12],
  [16, 24],
  [32, 48]
];

/** From letters, or a number that counts from 1. */
export function rowIndex(name: string): number {
  if (/^\d+$/.test(name)) return Number(name) - 1;
  return (
    [...name.toUpperCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
  );
}

export function parseWell(name: string): WellPlace | undefined {
  const [, row, column] = /^([a-z]{1,2})[-_ /]?(\d{1,3})$/i.exec(name) ?? [];
  return row ? { row: rowIndex(row), column: Number(column) - 1 } : undefined;
}

export function wellAt({ row, column }: WellPlace, round = 0): Pick<SourceImage, 'name' | 'well'> {
  return {
    name: rowName(row) + columnName(column),
    well: { row: rowName(row), column: columnName(column), round }
  };
}

/** Groups records by their well, row by row. */
export function byWell<T extends WellPlace>(records: T[]): T[][] {
  const wells = groupBy(records, ({ row, column }) => row * MOST_LINES + column);
  return [...wells].sort(([a], [b]) => a - b).map(([, ofWell]) => ofWell);
}

export const isOnAPlate = ({ row, column }: WellPlace): boolean =>
  [row, column].every((index) => index >= 0 && index < MOST_LINES);

/** The stated plate if it holds all the wells, or else the smallest standard one that does. */
export function plateFor(
  wells: WellPlace[],
  rounds: string[],
  stated: number[] = []
): NonNullable<Acquisition['plate']> {
  const needed = (['row', 'column'] as const).map((axis) =>
    wells.reduce((most, well) => Math.max(most, well[axis] + 1), 1)
  );
  const [rows, columns] =
    [stated, ...STANDARD_PLATES].find((size) =>
      needed.every((lines, i) => lines <= size[i] && size[i] <= MOST_LINES)
    ) ?? needed;
  return {
    rows: Array.from({ length: rows }, (_, i) => rowName(i)),
    columns: Array.from({ length: columns }, (_, i) => columnName(i)),
    rounds
  };
}
