import { wellKey } from '../well-names';
import { cellsOf, columnOf, flatColumns, rowNumbers, type Cell } from './columns';
import type { Table } from './table';

/** The columns by which a plate's table names an image. */
export const PLACE_COLUMNS = ['row', 'column', 'acquisition', 'path_in_well'];

export interface ImagePlace {
  row: string;
  column: string;
  acquisition?: string;
  pathInWell: string;
}

export interface Layout {
  wells: { row: string; column: string }[];
  /** Each has a value for every well. */
  conditions: { name: string; values: (string | number | null)[] }[];
}

export function layoutTable({ wells, conditions }: Layout): Table {
  const places = (['row', 'column'] as const).map((name) =>
    columnOf(
      name,
      wells.map((well) => well[name])
    )
  );
  return {
    index: rowNumbers(wells.length),
    columns: [...places, ...conditions.map(({ name, values }) => columnOf(name, values))]
  };
}

export type Conditions = Map<string, Cell>;

/**
 * Gives the conditions of each image. A well with several rows, such as one for each drug of a
 * mixture, has its values joined. A table that names no wells applies as a whole.
 */
export function conditionsIn(table: Table): (image: ImagePlace) => Conditions {
  const cells = new Map(flatColumns(table).map((column) => [column.name, cellsOf(column)]));
  const [rows, columns, acquisitions, paths] = PLACE_COLUMNS.map((name) => cells.get(name));
  const byWell = new Map<string, number[]>();
  const keyOf = (row: unknown, column: unknown): string =>
    rows && columns ? wellKey(row, column) : '';
  for (let at = 0; at < table.index.values.length; at++) {
    const key = keyOf(rows?.[at], columns?.[at]);
    byWell.set(key, [...(byWell.get(key) ?? []), at]);
  }
  const fits = (stated: Cell | undefined, own: string | undefined): boolean =>
    stated == null || own === undefined || String(stated) === own;
  return ({ row, column, acquisition, pathInWell }) => {
    const matching = (byWell.get(keyOf(row, column)) ?? []).filter(
      (at) => fits(acquisitions?.[at], acquisition) && fits(paths?.[at], pathInWell)
    );
    const named = [...cells].filter(([name]) => !PLACE_COLUMNS.includes(name));
    return new Map(
      named.map(([name, values]) => {
        const present = matching.map((at) => values[at]).filter((value) => value !== null);
        return [name, new Set(present).size > 1 ? present.join(' + ') : (present[0] ?? null)];
      })
    );
  };
}
