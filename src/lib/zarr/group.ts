import type { AbsolutePath } from 'zarrita';
import { MissingError, reasonOf, StoreError } from './errors';
import { formatJson, isObject, parseJson, type JsonObject } from './json';
import type { Store, WritableStore } from './store';

export type ZarrFormat = 2 | 3;

export interface Group {
  store: Store;
  format: ZarrFormat;
  attributes: JsonObject;
}

export async function readJsonFile(
  store: Store,
  key: AbsolutePath
): Promise<JsonObject | undefined> {
  const bytes = await store.get(key);
  if (!bytes) return undefined;
  try {
    const document = parseJson(new TextDecoder().decode(bytes));
    return isObject(document) ? document : {};
  } catch (cause) {
    throw new StoreError(store.location + key, `is not valid JSON: ${reasonOf(cause)}`, { cause });
  }
}

export async function writeJsonFile(
  store: WritableStore,
  key: AbsolutePath,
  value: JsonObject
): Promise<void> {
  await store.set(key, new TextEncoder().encode(formatJson(value)));
}

/** The node at the root of `store`. Knowing its `format` saves a request. */
export async function readGroup(store: Store, format?: ZarrFormat): Promise<Group | undefined> {
  if (format !== 3) {
    const attributes = await readJsonFile(store, '/.zattrs');
    if (attributes) return { store, format: 2, attributes };
    if (format === 2) return undefined;
  }
  const node = await readJsonFile(store, '/zarr.json');
  return node && { store, format: 3, attributes: isObject(node.attributes) ? node.attributes : {} };
}

export function readSubgroup(parent: Group, path: string): Promise<Group | undefined> {
  return readGroup(parent.store.child(path), parent.format);
}

export async function requireSubgroup(parent: Group, path: string): Promise<Group> {
  const group = await readSubgroup(parent, path);
  if (group) return group;
  throw new MissingError(parent.store.child(path).location, 'is listed but was never written.');
}

export async function writeGroup(
  store: WritableStore,
  format: ZarrFormat,
  attributes: JsonObject
): Promise<void> {
  if (format === 3) {
    await writeJsonFile(store, '/zarr.json', { zarr_format: 3, node_type: 'group', attributes });
  } else {
    await writeJsonFile(store, '/.zgroup', { zarr_format: 2 });
    await writeJsonFile(store, '/.zattrs', attributes);
  }
}
