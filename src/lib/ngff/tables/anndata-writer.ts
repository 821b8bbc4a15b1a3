import { ArrayWriter, numberTypeOf } from '../../zarr/array-writer';
import { StoreError } from '../../zarr/errors';
import { writeGroup, type ZarrFormat } from '../../zarr/group';
import type { JsonObject } from '../../zarr/json';
import type { WritableStore } from '../../zarr/store';
import { UNNAMED_INDEX, type Column, type Table } from './table';

const UNUSED_PARTS = ['layers', 'obsm', 'obsp', 'uns', 'varm', 'varp'];

function encoding(type: string, version = '0.2.0'): JsonObject {
  return { 'encoding-type': type, 'encoding-version': version };
}

export const ANNDATA_ATTRIBUTES: JsonObject = {
  ...encoding('anndata', '0.1.0'),
  // Read by fractal-tasks-core 1.x, on which many community tasks are built.
  fractal_table_version: '1'
};

export async function writeWholeArray(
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
  // Each of these columns becomes a folder.
  const unfit = [index, ...columns].find(({ name }) => /^$|^\.|[\\/]|^zarr\.json$/.test(name));
  if (unfit) {
    const problem = `cannot hold a column named "${unfit.name}" as AnnData. Rename it, or use another backend.`;
    throw new StoreError(store.location, problem);
  }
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

export function writeMatrix(
  table: WritableStore,
  format: ZarrFormat,
  columns: Column[],
  rows: number
): Promise<void> {
  const matrix = new Float64Array(rows * columns.length);
  columns.forEach(({ values }, column) => {
    for (let row = 0; row < rows; row++)
      matrix[row * columns.length + column] = Number(values[row]);
  });
  return writeWholeArray(table.child('X'), format, [rows, columns.length], matrix);
}

/** As in pandas, integers with gaps become floats. */
const belongsInMatrix = ({ kind, values }: Column): boolean =>
  kind !== 'text' && (kind !== 'integer' || Array.from(values).some(Number.isNaN));

/** Floats and booleans go in the matrix `X`, integers and text in `obs`. */
export async function writeAnnData(
  store: WritableStore,
  format: ZarrFormat,
  { index, columns }: Table
): Promise<void> {
  const matrix = columns.filter(belongsInMatrix);
  await writeMatrix(store, format, matrix, index.values.length);
  await writeFrame(store.child('obs'), format, {
    index,
    columns: columns.filter((column) => !matrix.includes(column))
  });
  await writeFrame(store.child('var'), format, {
    index: { name: UNNAMED_INDEX, kind: 'text', values: matrix.map(({ name }) => name) },
    columns: []
  });
  for (const part of UNUSED_PARTS) {
    await writeGroup(store.child(part), format, encoding('dict', '0.1.0'));
  }
}
