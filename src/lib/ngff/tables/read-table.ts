import type { AbsolutePath } from 'zarrita';
import { MissingError, reasonOf, StoreError, UnsupportedError } from '../../zarr/errors';
import type { Group, ZarrFormat } from '../../zarr/group';
import { ensureObject, parseExactly } from '../../zarr/json';
import { readAnnData } from './anndata-reader';
import { rowNumbers } from './columns';
import { parseCsv } from './csv';
import { columnsOfJson } from './json';
import {
  BACKENDS,
  holdsObjects,
  holdsRegions,
  readTableInfo,
  UNNAMED_INDEX,
  type Backend,
  type Column,
  type Table
} from './table';

/** Tables that state no backend are older than the choice, and so are AnnData. */
export function backendOf({ attributes, store }: Group): Backend {
  const stated = String(attributes.backend ?? 'anndata');
  const backend = BACKENDS.find((each) => each === stated.replace(/^experimental_|_v1$/g, ''));
  if (backend) return backend;
  const problem = `is stored as "${stated}". Platework reads AnnData, CSV, JSON and Parquet tables.`;
  throw new UnsupportedError(store.location, problem);
}

interface Reader {
  file(format: ZarrFormat): AbsolutePath;
  parse(bytes: Uint8Array, format: ZarrFormat): Column[] | Promise<Column[]>;
}

const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

const READERS: Record<Exclude<Backend, 'anndata'>, Reader> = {
  csv: { file: () => '/table.csv', parse: (bytes) => parseCsv(decode(bytes)) },
  json: {
    file: (format) => (format === 2 ? '/table/.zattrs' : '/table/zarr.json'),
    parse(bytes, format) {
      const document = parseExactly(decode(bytes));
      return columnsOfJson(format === 2 ? document : ensureObject(document, 'attributes'));
    }
  },
  parquet: {
    file: () => '/table.parquet',
    // Few tables are Parquet, and its code is large.
    parse: async (bytes) => (await import('./parquet')).parseParquet(bytes)
  }
};

export async function readFlatColumns(
  { store, format }: Group,
  backend: keyof typeof READERS
): Promise<Column[]> {
  const { file, parse } = READERS[backend];
  const [bytes, name] = [await store.get(file(format)), file(format).slice(1)];
  if (!bytes) throw new MissingError(store.location, `has no ${name}.`);
  const columns = await (async () => parse(bytes, format))().catch((cause: unknown) => {
    const problem = `has a damaged ${name} (${reasonOf(cause)}). Rerun the step that wrote it.`;
    throw new StoreError(store.location, problem, { cause });
  });
  if (columns.some(({ values }) => values.length !== columns[0].values.length))
    throw new StoreError(store.location, 'has columns of different lengths.');
  return columns;
}

/** AnnData stores every index as text. Ids past 2^53 stay text, to stay exact. */
function asIds(index: Column): Column {
  const values = new Float64Array(index.values.length);
  for (let row = 0; row < values.length; row++) {
    values[row] = index.values[row] === '' ? NaN : Number(index.values[row]);
    if (!Number.isSafeInteger(values[row])) return index;
  }
  return { name: index.name, kind: 'integer', values };
}

function withIndex(group: Group, stored: Table): Table {
  const { index_key, instance_key, index_type } = group.attributes;
  const info = readTableInfo(group);
  const usual = holdsObjects(info) ? 'label' : holdsRegions(info) ? 'FieldIndex' : undefined;
  const key = index_key ?? instance_key ?? usual;
  // Older tables number their rows from 0 and keep the label ids in a column.
  const keyed = stored.columns.find(({ name }) => name === key);
  const isBorrowed = !keyed && stored.index.name === UNNAMED_INDEX && stored.index.kind === 'text';
  // Row numbers must never pass for label ids.
  if (
    !keyed &&
    stored.index.kind !== 'text' &&
    stored.index.name === UNNAMED_INDEX &&
    (holdsObjects(info) || info.label)
  )
    throw new StoreError(
      group.store.location,
      `has no column "${key ?? 'label'}", so its rows cannot be matched to objects.`
    );
  const index = keyed ?? { ...stored.index, ...(isBorrowed && key ? { name: String(key) } : {}) };
  const type = index_type ?? (holdsObjects(info) ? 'int' : undefined);
  const asText = (): Column => ({
    name: index.name,
    kind: 'text',
    values: Array.from<unknown, string>(index.values, String)
  });
  return {
    ...stored,
    index: type === 'int' ? asIds(index) : type === 'str' ? asText() : index,
    columns: stored.columns.filter((column) => column !== keyed)
  };
}

export async function readTable(table: Group): Promise<Table> {
  const backend = backendOf(table);
  if (backend === 'anndata') return withIndex(table, await readAnnData(table));
  const columns = await readFlatColumns(table, backend);
  return withIndex(table, { index: rowNumbers(columns[0]?.values.length ?? 0), columns });
}
