import type { Group } from '../../zarr/group';
import type { EditableStore } from '../../zarr/store';
import { readAnnDataParts } from './anndata-reader';
import { writeMatrix, writeWholeArray } from './anndata-writer';
import { backendOf, readFlatColumns } from './read-table';
import type { Column } from './table';
import { writeFlatColumns } from './write-table';

/** Multiplies some columns of a stored table. Its backend, dialect and other parts stay as they are. */
export async function scaleColumns(
  table: Omit<Group, 'store'> & { store: EditableStore },
  factors: Map<string, number>
): Promise<void> {
  const { store, format } = table;
  const isScaled = ({ name, kind }: Column): boolean => factors.has(name) && kind !== 'text';
  const products = ({ name, values }: Column): Float64Array =>
    Float64Array.from<unknown>(values, (value) => Number(value) * (factors.get(name) ?? 1));
  const scaled = (column: Column): Column =>
    isScaled(column) ? { name: column.name, kind: 'float', values: products(column) } : column;

  const backend = backendOf(table);
  if (backend !== 'anndata') {
    const columns = await readFlatColumns(table, backend);
    return writeFlatColumns(store, format, backend, columns.map(scaled));
  }
  const { obs, matrix } = await readAnnDataParts(table);
  const rows = obs.index.values.length;
  if (matrix.some(isScaled)) {
    store.child('X').clear();
    await writeMatrix(store, format, matrix.map(scaled), rows);
  }
  for (const column of obs.columns.filter(isScaled)) {
    const array = store.child('obs').child(column.name);
    array.clear();
    await writeWholeArray(array, format, [rows], products(column));
  }
}
