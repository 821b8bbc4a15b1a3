import { csvParseRows } from 'd3-dsv';
import { MissingError, StoreError } from '../../zarr/errors';
import type { Group } from '../../zarr/group';
import { isAnnData, readAnnData } from './anndata-reader';
import type { Column, Table } from './table';

async function readCsv({ store, attributes }: Group): Promise<Table> {
  const bytes = await store.get('/table.csv');
  if (!bytes) throw new MissingError(store.location, 'has no table.csv.');
  const [names = [], ...rows] = csvParseRows(new TextDecoder().decode(bytes));
  const all = names.map((name, position): Column => {
    const texts = rows.map((row) => row[position] ?? '');
    const values = texts.map((text) => (text === '' ? NaN : Number(text)));
    const isNumeric =
      name !== attributes.index_key &&
      values.every((value, row) => !Number.isNaN(value) || /^(nan)?$/i.test(texts[row]));
    return isNumeric ? { name, kind: 'float', values } : { name, kind: 'text', values: texts };
  });
  const index = all.find(({ name }) => name === attributes.index_key) ?? {
    name: 'row',
    kind: 'integer',
    values: [...rows.keys()]
  };
  return { index, columns: all.filter((column) => column !== index) };
}

export async function readTable(table: Group): Promise<Table> {
  const backend = String(table.attributes.backend);
  if (isAnnData(table)) return readAnnData(table);
  if (/^(experimental_)?csv/.test(backend)) return readCsv(table);
  throw new StoreError(
    table.store.location,
    `is stored as ${backend}. Platework reads AnnData and CSV tables.`
  );
}
