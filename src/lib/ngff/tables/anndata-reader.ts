import { z } from 'zod';
import { openArray, readWhole } from '../../zarr/array';
import { StoreError, UnsupportedError } from '../../zarr/errors';
import { readSubgroup, requireSubgroup, type Group } from '../../zarr/group';
import type { Column, Table } from './table';

const frameAttributes = z.object({
  _index: z.string().catch('_index'),
  'column-order': z.array(z.string()).catch([])
});

export function isAnnData({ attributes }: Group): boolean {
  return attributes['encoding-type'] === 'anndata';
}

async function readArrayColumn(parent: Group, name: string): Promise<Column> {
  const array = await openArray(parent.store.child(name), parent.format);
  const { values } = await readWhole(array);
  if (!array.is('number') && !array.is('bigint')) {
    return { name, kind: 'text', values: values.map(String) };
  }
  const kind = array.dtype.startsWith('float') ? 'float' : 'integer';
  return { name, kind, values: Float64Array.from(values, Number) };
}

async function readColumn(frame: Group, name: string): Promise<Column> {
  const node = await readSubgroup(frame, name);
  const encoding = String(node?.attributes['encoding-type']);
  if (node && encoding.startsWith('nullable-')) {
    const [column, mask] = await Promise.all(
      ['values', 'mask'].map((part) => readArrayColumn(node, part))
    );
    const isMissing = (row: number): boolean => mask.values[row] === 1;
    return column.kind === 'text'
      ? { name, kind: 'text', values: column.values.map((v, row) => (isMissing(row) ? '' : v)) }
      : {
          ...column,
          name,
          values: Array.from(column.values, (v, row) => (isMissing(row) ? NaN : v))
        };
  }
  if (node && encoding === 'categorical') {
    const [codes, categories] = await Promise.all(
      ['codes', 'categories'].map((part) => readArrayColumn(node, part))
    );
    const values = Array.from<unknown, string>(codes.values, (code) =>
      String(categories.values[Number(code)] ?? '')
    );
    return { name, kind: 'text', values };
  }
  return readArrayColumn(frame, name);
}

async function readFrame(table: Group, name: string): Promise<Table> {
  const frame = await requireSubgroup(table, name);
  const { _index, 'column-order': order } = frameAttributes.parse(frame.attributes);
  const notes: string[] = [];
  const skip = (error: unknown): [] => {
    if (!(error instanceof UnsupportedError)) throw error;
    notes.push(`A column is left out: ${error.message}`);
    return [];
  };
  const [index, columns] = await Promise.all([
    readColumn(frame, _index),
    Promise.all(order.map((column) => readColumn(frame, column).catch(skip)))
  ]);
  return { index, columns: columns.flat(), ...(notes.length > 0 && { notes }) };
}

async function readMatrix(table: Group, rows: number): Promise<Column[]> {
  const { index: names } = await readFrame(table, 'var');
  if (names.values.length === 0) return [];
  const { values, stride } = await readWhole(await openArray(table.store.child('X'), table.format));
  return Array.from<unknown, Column>(names.values, (name, column) => ({
    name: String(name),
    kind: 'float',
    values: Float64Array.from({ length: rows }, (_, row) =>
      Number(values[row * stride[0] + column * stride[1]])
    )
  }));
}

/** Reads a table with a dense matrix. */
export async function readAnnData(table: Group): Promise<Table> {
  if (!isAnnData(table)) throw new StoreError(table.store.location, 'is not an AnnData table.');
  const obs = await readFrame(table, 'obs');
  const floats = await readMatrix(table, obs.index.values.length);
  // Older tables number their rows from 0 and keep the label ids in a column.
  const key = table.attributes.index_key ?? table.attributes.instance_key;
  const index = obs.columns.find(({ name }) => name === key) ?? obs.index;
  return {
    ...obs,
    index,
    columns: [...floats, ...obs.columns.filter((column) => column !== index)]
  };
}
