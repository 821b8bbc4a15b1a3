import { plain, spellingOf, verbatim, type JsonObject } from '../../zarr/json';
import { cellsOf, columnOf } from './columns';
import { formatNumber } from './csv';
import type { Column } from './table';

// As for pandas, the spelling tells floats from integers: `1.0` is a float.

/** `stored` must have its numbers verbatim. */
export function columnsOfJson(stored: JsonObject): Column[] {
  return Object.entries(stored).map(([name, list]) => {
    let isFloat = false;
    const cells = [list].flat().map((cell) => {
      const spelling = spellingOf(cell) ?? '';
      if (/^-?\d+$/.test(spelling)) return BigInt(spelling);
      isFloat ||= spelling !== '';
      return plain(cell);
    });
    return columnOf(name, cells, isFloat);
  });
}

export function jsonOfColumns(columns: Column[]): JsonObject {
  const spelt = (column: Column): unknown[] =>
    cellsOf(column).map((cell) => {
      if (column.kind !== 'float' || typeof cell !== 'number') return cell;
      return verbatim(Number.isFinite(cell) ? formatNumber(cell, 'float') : String(cell));
    });
  return Object.fromEntries(columns.map((column) => [column.name, spelt(column)]));
}
