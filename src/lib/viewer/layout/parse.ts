import { dsvFormat } from 'd3-dsv';
import type { Layout } from '$lib/ngff/tables/conditions';
import { decodeSpreadsheet } from '$lib/text/decoding';
import { readGrids, readList, type Entry, type Row } from './shapes';
import { valuesOf } from './values';

const DELIMITERS = ['\t', ';', ',', '|'];
const MAX_BYTES = 2 * 2 ** 20;

function rowsOf(text: string, delimiter: string): Row[] {
  // A space after the delimiter would hide the quote that opens a cell.
  const tight =
    delimiter === '\t' ? text : text.replace(new RegExp(`(?<=[${delimiter}]) +(?=")`, 'g'), '');
  return dsvFormat(delimiter)
    .parseRows(tight)
    .map((cells, i) => ({
      number: i + 1,
      cells: cells.map((cell) =>
        cell
          .replace(/[\u200b\ufeff]/g, '')
          .trim()
          .normalize()
      )
    }))
    .filter(({ cells }) => cells.some(Boolean));
}

function gather(entries: Entry[], mayBeContinental: boolean): Layout {
  const wells = new Map<string, { row: string; column: string; cells: Map<string, Entry> }>();
  for (const entry of entries) {
    const { row, column, acquisition = '', condition, text, line } = entry;
    const key = `${row.padStart(2)} ${column.padStart(3)} ${acquisition}`;
    const well = wells.get(key) ?? { row, column, cells: new Map<string, Entry>() };
    const earlier = well.cells.get(condition);
    if (earlier && earlier.text !== text) {
      throw new Error(
        `Well ${row}${column} is in rows ${earlier.line} and ${line}, with "${earlier.text}" and "${text}" for "${condition}". Keep one of them.`
      );
    }
    wells.set(key, well);
    well.cells.set(condition, entry);
  }
  const used = [...wells]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, well]) => well)
    .filter(({ cells }) => [...cells.values()].some(({ text }) => text));
  if (used.length === 0)
    throw new Error('The layout has no conditions in it. Fill in at least one well.');
  return {
    wells: used.map(({ row, column }) => ({ row, column })),
    conditions: [...new Set(entries.map(({ condition }) => condition))].map((name) => ({
      name,
      values: valuesOf(
        name,
        used.map(({ cells }) => cells.get(name)?.text ?? ''),
        mayBeContinental
      )
    }))
  };
}

/** Reads a list of wells, or grids with row letters and column numbers. It throws a message for users. */
export function parseLayout(typed: string): Layout {
  const text = typed.replace(/^\ufeff?"?sep=."?\r?(?=\n)/i, '');
  if (!text.trim()) throw new Error('The layout is empty.');
  let failure: unknown;
  for (const delimiter of DELIMITERS.filter((each) => text.includes(each))) {
    const rows = rowsOf(text, delimiter);
    if (rows.every(({ cells }) => cells.length < 2)) continue;
    try {
      const open = rows.at(-1);
      if (open?.cells.some((cell) => /[\r\n]/.test(cell)) && text.split('"').length % 2 === 0)
        throw new Error(`A quote in row ${open.number} is never closed. Remove it, or close it.`);
      const entries = readList(rows) ?? readGrids(rows);
      if (entries) return gather(entries, delimiter === ';');
    } catch (error) {
      // The delimiter may only be part of some text, so the others get their turn.
      failure ??= error;
    }
  }
  throw (
    failure ??
    new Error(
      'No wells with conditions were found. Give a list with a column "Well", or a grid with its row letters and column numbers.'
    )
  );
}

/** The text of a layout file, in whichever encoding a spreadsheet saved it. */
export async function readLayoutFile(file: File): Promise<ReturnType<typeof decodeSpreadsheet>> {
  const { name, size } = file;
  if (size > MAX_BYTES)
    throw new Error(
      `${name} is over ${MAX_BYTES / 2 ** 20} MB, which is too large for a layout. Choose another file.`
    );
  if (size === 0) throw new Error(`${name} is empty.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  // The first bytes of .xlsx and .ods, and of .xls.
  if (['80,75,3,4', '208,207,17,224'].includes(bytes.subarray(0, 4).join()))
    throw new Error(
      `${name} is a workbook. Save it as CSV, or copy its cells and paste them here.`
    );
  return decodeSpreadsheet(bytes, name);
}
