import { csvFormatValue, csvParseRows } from 'd3-dsv';
import { cellsOf, columnOf } from './columns';
import type { Column } from './table';

const WORDS = new Map<string, number | boolean>([
  ['', NaN],
  ['nan', NaN],
  ['inf', Infinity],
  ['-inf', -Infinity],
  ['true', true],
  ['false', false]
]);
/** Leading zeros mark a name, such as the column `03` of a plate. */
const NUMBER = /^[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function typed(name: string, texts: string[]): Column {
  const cells: (number | boolean)[] = [];
  let isFloat = false;
  for (const text of texts) {
    const cell = NUMBER.test(text) ? Number(text) : WORDS.get(text.toLowerCase());
    const hasFraction = typeof cell === 'number' && /[.e]/i.test(text);
    const losesDigits = !hasFraction && Number.isInteger(cell) && !Number.isSafeInteger(cell);
    if (cell === undefined || losesDigits) return { name, kind: 'text', values: texts };
    isFloat ||= hasFraction;
    cells.push(cell);
  }
  return columnOf(name, cells, isFloat);
}

export function parseCsv(text: string): Column[] {
  const [names = [], ...rows] = csvParseRows(text);
  return names.map((name, position) =>
    typed(
      name,
      rows.map((row) => row[position] ?? '')
    )
  );
}

/** A whole float keeps its point, or the column would come back as integers. */
export function formatNumber(value: number, kind: Column['kind']): string {
  if (Number.isNaN(value)) return '';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  if (kind === 'boolean') return String(value === 1);
  // From 1e21 on, numbers are written with an exponent.
  return kind === 'float' && value % 1 === 0 && Math.abs(value) < 1e21
    ? `${value}.0`
    : String(value);
}

export function formatCsv(columns: Column[]): string {
  const texts = columns.map((column) =>
    cellsOf(column).map((cell) =>
      column.kind === 'text'
        ? csvFormatValue(String(cell ?? ''))
        : formatNumber(Number(cell ?? NaN), column.kind)
    )
  );
  const header = columns.map(({ name }) => csvFormatValue(name)).join();
  // Readers skip a blank line, so a lone missing value is quoted.
  const rows = (texts[0] ?? []).map((_, row) => texts.map((cells) => cells[row]).join() || '""');
  return `${[header, ...rows].join('\n')}\n`;
}
