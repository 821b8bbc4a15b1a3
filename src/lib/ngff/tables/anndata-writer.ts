import { ArrayWriter, numberTypeOf } from '../../zarr/array-writer';
import { writeGroup, type ZarrFormat } from '../../zarr/group';
import type { JsonObject } from '../../zarr/json';
import type { WritableStore } from '../../zarr/store';
import type { Column, Table, TableInfo } from './table';

const UNUSED_PARTS = ['layers', 'obsm', 'obsp', 'uns', 'varm', 'varp'];

function encoding(type: string, version = '0.2.0'): JsonObject {
  return { 'encoding-type': type, 'encoding-version': version };
}

async function writeWholeArray(
  store: WritableStore,
  format: ZarrFormat,
  shape: number[],
  values: Float64Array | BigInt64Array | string[]
): Promise<void> {
  const isText = Array.isArray(values);
  const writer = await ArrayWriter.create(store, {
    format,
    dataType: isText ? 'string' : numberTypeOf(values),
    shape,
    chunks: shape.map((length) => Math.max(1, length)),
    attributes: encoding(isText ? 'string-array' : 'array')
  });
  const firstChunk = shape.map(() => 0);
  if (values.length > 0) await writer.writeChunk(firstChunk, values);
}

async function writeFrame(
  store: WritableStore,
  format: ZarrFormat,
  { index, columns }: Table
): Promise<void> {
  await writeGroup(store, format, {
    ...encoding('dataframe'),
    _index: index.name,
    'column-order': columns.map(({ name }) => name)
  });
  const shape = [index.values.length];
  // AnnData requires its index to be text, even when it holds label ids.
  await writeWholeArray(
    store.child(index.name),
    format,
    shape,
    Array.from<unknown, string>(index.values, String)
  );
  for (const { name, kind, values } of columns) {
    const stored = kind === 'text' ? values : BigInt64Array.from(values, BigInt);
    await writeWholeArray(store.child(name), format, shape, stored);
  }
}

function asMatrix(columns: Column[], rows: number): Float64Array {
  const matrix = new Float64Array(rows * columns.length);
  columns.forEach(({ values }, column) => {
    for (let row = 0; row < rows; row++)
      matrix[row * columns.length + column] = Number(values[row]);
  });
  return matrix;
}

/** Writes a table as ngio does: floats in the matrix `X`, integers and text in `obs`. */
export async function writeAnnData(
  store: WritableStore,
  format: ZarrFormat,
  { index, columns }: Table,
  { type, label, units }: TableInfo
): Promise<void> {
  await writeGroup(store, format, {
    ...encoding('anndata', '0.1.0'),
    type,
    table_version: '1',
    // Read by fractal-tasks-core 1.x, on which many community tasks are built.
    fractal_table_version: '1',
    backend: 'anndata_v1',
    index_key: index.name,
    index_type: index.kind === 'text' ? 'str' : 'int',
    ...(label && { region: { path: `../labels/${label}` }, instance_key: index.name }),
    column_units: units
  });
  const floats = columns.filter(({ kind }) => kind === 'float');
  const rows = index.values.length;
  await writeWholeArray(store.child('X'), format, [rows, floats.length], asMatrix(floats, rows));
  await writeFrame(store.child('obs'), format, {
    index,
    columns: columns.filter(({ kind }) => kind !== 'float')
  });
  await writeFrame(store.child('var'), format, {
    index: { name: '_index', kind: 'text', values: floats.map(({ name }) => name) },
    columns: []
  });
  for (const part of UNUSED_PARTS) {
    await writeGroup(store.child(part), format, encoding('dict', '0.1.0'));
  }
}
