import type { AbsolutePath } from 'zarrita';
import { writeGroup, type Group, type ZarrFormat } from '../../zarr/group';
import {
  addToList,
  ensureObject,
  formatJson,
  parseExactly,
  type JsonObject
} from '../../zarr/json';
import type { EditableStore } from '../../zarr/store';

/** Edits a JSON file, if there is one. An edit that changes nothing leaves even its layout alone. */
export async function editFile(
  store: EditableStore,
  key: AbsolutePath,
  edit: (document: JsonObject) => void
): Promise<void> {
  const bytes = await store.get(key);
  if (!bytes) return;
  const document = parseExactly(new TextDecoder().decode(bytes));
  const before = formatJson(document);
  edit(document);
  const after = formatJson(document);
  if (after !== before) await store.set(key, new TextEncoder().encode(after));
}

export function editNode(
  store: EditableStore,
  format: ZarrFormat,
  edit: (attributes: JsonObject) => void
): Promise<void> {
  return format === 2
    ? editFile(store, '/.zattrs', edit)
    : editFile(store, '/zarr.json', (node) => edit(ensureObject(node, 'attributes')));
}

/** Adds a table to the list of an image or a plate. */
export async function listTable(
  owner: EditableStore,
  format: Group['format'],
  name: string
): Promise<void> {
  const tables = owner.child('tables');
  if (!(await tables.get(format === 2 ? '/.zattrs' : '/zarr.json')))
    await writeGroup(tables, format, {});
  await editNode(tables, format, (attributes) => addToList(attributes, 'tables', name));
}
