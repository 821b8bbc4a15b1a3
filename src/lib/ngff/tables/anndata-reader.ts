import { z } from 'zod';
import { openArray, readWhole } from '../../zarr/array';
import { StoreError, UnsupportedError } from '../../zarr/errors';
import { readSubgroup, requireSubgroup, type Group } from '../../zarr/group';
import { columnOf } from './columns';
import { UNNAMED_INDEX, type Column, type Table } from './table';

/** A sparse matrix is unpacked, and this many values take 1 GiB. */
const MAX_VALUES = 2 ** 27;

const frameAttributes = z.object({
  _index: z.string().catch(UNNAMED_INDEX),
  'column-order': z.array(z.string()).catch([])
});

async function readArrayColumn(parent: Group, path: string, name = path): Promise<Column> {
  const array = await openArray(parent.store.child(path), parent.format);
  const { values } = await readWhole(array);
  if (!array.is('number') && !array.is('bigint'))
    return { name, kind: 'text', values: Array.from(values, (value) => String(value ?? '')) };
  const isFloat = array.dtype.startsWith('float') || array.store.holdsHalves;
  return values.length > 0
    ? columnOf(name, values, isFloat)
    : { name, kind: isFloat ? 'float' : 'integer', values: [] };
}

function decodeCategories(name: string, codes: Column, categories: Column): Column {
  const cells = Array.from<unknown, unknown>(
    codes.values,
    (code) => categories.values[Number(code)]
  );
  return categories.kind === 'text'
    ? { name, kind: 'text', values: cells.map((cell) => String(cell ?? '')) }
    : columnOf(name, cells, categories.kind === 'float');
}

async function readColumn(frame: Group, name: string): Promise<Column> {
  const node = await readSubgroup(frame, name);
  const { 'encoding-type': encoding, categories: oldCategories } = node?.attributes ?? {};
  const parts = (parent: Group, ...paths: string[]): Promise<Column[]> =>
    Promise.all(paths.map((path) => readArrayColumn(parent, path, name)));
  if (node && String(encoding).startsWith('nullable-')) {
    const [column, mask] = await parts(node, 'values', 'mask');
    const isMissing = (row: number): boolean => mask.values[row] === 1;
    return column.kind === 'text'
      ? { ...column, values: column.values.map((v, row) => (isMissing(row) ? '' : v)) }
      : { ...column, values: Array.from(column.values, (v, row) => (isMissing(row) ? NaN : v)) };
  }
  // Before AnnData 0.8 the codes were the column, and named the path of their categories.
  const coded =
    node && encoding === 'categorical'
      ? await parts(node, 'codes', 'categories')
      : typeof oldCategories === 'string' && (await parts(frame, name, oldCategories));
  return coded ? decodeCategories(name, coded[0], coded[1]) : readArrayColumn(frame, name);
}

async function readFrame(table: Group, name: 'obs' | 'var'): Promise<Table> {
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

async function fillFromSparse(matrix: Group, isByRow: boolean, to: Float64Array[]): Promise<void> {
  const [data, indices, starts] = await Promise.all(
    ['data', 'indices', 'indptr'].map(async (part) => (await readArrayColumn(matrix, part)).values)
  );
  for (let line = 0; line + 1 < starts.length; line++) {
    const end = Math.min(data.length, Number(starts[line + 1]));
    for (let at = Math.max(0, Number(starts[line])); at < end; at++) {
      const [row, column] = isByRow ? [line, Number(indices[at])] : [Number(indices[at]), line];
      if (!(row < to[column]?.length))
        throw new StoreError(matrix.store.location, 'has an entry outside its rows and columns.');
      // Repeated entries add up, as they do in SciPy.
      to[column][row] += Number(data[at]);
    }
  }
}

async function fillFromDense(table: Group, to: Float64Array[]): Promise<void> {
  const array = await openArray(table.store.child('X'), table.format);
  if (array.shape.join() !== [to[0].length, to.length].join()) {
    const problem = `is ${array.shape.join(' × ')}, but its table has ${to[0].length} rows and ${to.length} columns.`;
    throw new StoreError(array.store.location, problem);
  }
  const { values, stride } = await readWhole(array);
  const isPlain = array.is('number');
  to.forEach((column, position) => {
    for (let row = 0, at = position * stride[1]; row < column.length; row++, at += stride[0])
      column[row] = isPlain ? (values[at] as number) : Number(values[at]);
  });
}

/** The columns of `X`, dense or sparse, apart from those of `obs`. */
export async function readAnnDataParts(table: Group): Promise<{ obs: Table; matrix: Column[] }> {
  const [obs, { index: names }, node] = await Promise.all([
    readFrame(table, 'obs'),
    readFrame(table, 'var'),
    readSubgroup(table, 'X')
  ]);
  const [rows, count] = [obs.index.values.length, names.values.length];
  if (obs.columns.some(({ values }) => values.length !== rows))
    throw new StoreError(table.store.location, 'has columns of different lengths.');
  if (rows * count > MAX_VALUES) {
    const problem = `has ${rows} rows and ${count} columns. The limit is ${MAX_VALUES / 2 ** 20} million values.`;
    throw new StoreError(table.store.location, problem);
  }
  const filled = Array.from({ length: count }, () => new Float64Array(rows));
  const sparse = /^cs([rc])_matrix$/.exec(String(node?.attributes['encoding-type']));
  if (node && sparse) await fillFromSparse(node, sparse[1] === 'r', filled);
  else if (count > 0) await fillFromDense(table, filled);
  const matrix = filled.map((values, i): Column => ({
    name: String(names.values[i]),
    kind: 'float',
    values
  }));
  return { obs, matrix };
}

export async function readAnnData(table: Group): Promise<Table> {
  const { obs, matrix } = await readAnnDataParts(table);
  return { ...obs, columns: [...matrix, ...obs.columns] };
}
