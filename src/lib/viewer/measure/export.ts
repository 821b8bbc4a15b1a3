import { csvFormatValue } from 'd3-dsv';
import { columnOf, type Cell } from '$lib/ngff/tables/columns';
import { formatNumber } from '$lib/ngff/tables/csv';
import type { Column } from '$lib/ngff/tables/table';
import { cellOfWell, type Frame, type Part } from './frame';
import { countIn, partsByWell, summarise, valuesIn } from './statistics';

const ROWS_AT_ONCE = 20_000;

export function objectColumns({ fields }: Frame, selection?: Uint8Array): Column[] {
  return [...fields.values()].map(({ name, kind, values: all, names = [] }) => {
    const values = selection ? all.filter((_, row) => selection[row]) : all;
    return kind === 'text'
      ? { name, kind, values: Array.from(values, (code) => names[code] ?? '') }
      : { name, kind, values };
  });
}

/** A row for each well that has the table, even one without objects. */
export function wellColumns(frame: Frame, selection?: Uint8Array): Column[] {
  const wells = partsByWell(frame);
  const columns: Column[] = [];
  const add = (
    wanted: string,
    cellOf: (parts: Part[]) => Cell | undefined,
    isFloat = false
  ): void => {
    let name = wanted;
    while (columns.some((column) => column.name === name)) name += '_';
    columns.push(columnOf(name, wells.map(cellOf), isFloat));
  };
  for (const field of frame.fields.values())
    if (field.ofParts && field.name !== 'path_in_well')
      add(field.name, (parts) => cellOfWell(field, parts));
  add('object_count', (parts) => countIn(parts, selection));
  for (const field of frame.fields.values()) {
    if (field.origin !== 'table' || field.kind === 'text') continue;
    for (const statistic of ['mean', 'median', 'sum'] as const)
      add(
        `${field.name}_${statistic}`,
        (parts) => summarise(valuesIn(parts, field, selection), statistic),
        true
      );
  }
  return columns;
}

/**
 * An apostrophe keeps a spreadsheet from running text as a formula. Where the list separator is a
 * semicolon or a tab, a spreadsheet starts a cell after those too, whatever the quotes say.
 */
const inert = (text: string): string =>
  csvFormatValue(text.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g, "$1'"));

/** With the byte-order mark that Excel needs to read UTF-8. */
export function spreadsheetOf(columns: Column[]): Blob {
  const rows = columns[0]?.values.length ?? 0;
  const formats = columns.map((column): ((row: number) => string) => {
    if (column.kind !== 'text')
      return (row) =>
        column.values[row] === -Infinity
          ? inert('-inf')
          : formatNumber(column.values[row], column.kind);
    const known = new Map<string, string>();
    return (row) => {
      const text = column.values[row];
      return known.get(text) ?? (known.set(text, inert(text)).get(text) as string);
    };
  });
  const pieces = [new Blob([`\ufeff${columns.map(({ name }) => inert(name)).join()}\r\n`])];
  for (let start = 0; start < rows; start += ROWS_AT_ONCE) {
    const lines = Array.from({ length: Math.min(ROWS_AT_ONCE, rows - start) }, (_, i) =>
      formats.map((format) => format(start + i)).join()
    );
    pieces.push(new Blob([`${lines.join('\r\n')}\r\n`]));
  }
  return new Blob(pieces, { type: 'text/csv' });
}
