import { writeGroup, type ZarrFormat } from '../../zarr/group';
import type { JsonObject } from '../../zarr/json';
import type { WritableStore } from '../../zarr/store';
import { recording } from '../provenance';
import { ANNDATA_ATTRIBUTES, writeAnnData } from './anndata-writer';
import { flatColumns } from './columns';
import { formatCsv } from './csv';
import { jsonOfColumns } from './json';
import { UNNAMED_INDEX, type Backend, type Column, type Table, type TableInfo } from './table';

export async function writeFlatColumns(
  store: WritableStore,
  format: ZarrFormat,
  backend: Exclude<Backend, 'anndata'>,
  columns: Column[]
): Promise<void> {
  if (backend === 'csv') {
    await store.set('/table.csv', new TextEncoder().encode(formatCsv(columns)));
  } else if (backend === 'parquet') {
    await store.set('/table.parquet', (await import('./parquet')).formatParquet(columns));
  } else {
    await writeGroup(store.child('table'), format, jsonOfColumns(columns));
  }
}

/** Writes a table as ngio does. `more` is added to its attributes. */
export async function writeTable(
  store: WritableStore,
  format: ZarrFormat,
  table: Table,
  { type, label, units, provenance, backend = 'anndata' }: TableInfo & { backend?: Backend },
  more: JsonObject = {}
): Promise<void> {
  const { name, kind } = table.index;
  await writeGroup(store, format, {
    ...(backend === 'anndata' && ANNDATA_ATTRIBUTES),
    type,
    table_version: '1',
    backend: backend === 'anndata' ? 'anndata_v1' : backend,
    ...(name !== UNNAMED_INDEX && { index_key: name, index_type: kind === 'text' ? 'str' : 'int' }),
    ...(label && { region: { path: `../labels/${label}` }, instance_key: name }),
    column_units: units,
    ...recording(provenance),
    ...more
  });
  if (backend === 'anndata') await writeAnnData(store, format, table);
  else await writeFlatColumns(store, format, backend, flatColumns(table));
}
