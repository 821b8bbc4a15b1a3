import { posix } from 'node:path';
import { formatJson, isObject, parseExactly, type JsonObject } from '../zarr/json';
import type { Draft } from './draft';
import { NODE_FILES } from './store-folder';

function parse(bytes: Buffer | undefined): JsonObject | undefined {
  return bytes && parseExactly(new TextDecoder().decode(bytes));
}

/** In a summary, a group's own summary is empty: its members stand beside it. */
function asMember(node: JsonObject): JsonObject {
  const empty = { kind: 'inline', must_understand: false, metadata: {} };
  return node.node_type === 'group' ? { ...node, consolidated_metadata: empty } : node;
}

function refreshFolder(draft: Draft, folder: string, changed: string[]): void {
  for (const name of ['.zmetadata', 'zarr.json']) {
    const bytes = draft.read(folder + name);
    if (!bytes?.includes('metadata"')) continue;
    const document = parse(bytes) as JsonObject;
    const holder = name === 'zarr.json' ? document.consolidated_metadata : document;
    if (!isObject(holder) || !isObject(holder.metadata)) continue;
    const entries = new Map(Object.entries(holder.metadata));
    for (const path of changed) {
      const inside = path.slice(folder.length);
      const key = name === 'zarr.json' ? posix.dirname(inside) : inside;
      if (key === '.' || inside.endsWith('zarr.json') !== (name === 'zarr.json')) continue;
      const node = parse(draft.read(path));
      if (node) entries.set(key, asMember(node));
      else entries.delete(key);
    }
    holder.metadata = Object.fromEntries(entries);
    draft.write(folder + name, Buffer.from(formatJson(document)));
  }
}

/** Readers trust consolidated metadata over the files themselves, so every copy above a change follows it. */
export function refreshConsolidated(draft: Draft): void {
  const below = new Map<string, string[]>();
  for (const { path } of draft.changes) {
    if (!NODE_FILES.includes(posix.basename(path))) continue;
    for (let end = 0; end >= 0; end = path.indexOf('/', end) + 1 || -1) {
      const folder = path.slice(0, end);
      if (!below.get(folder)?.push(path)) below.set(folder, [path]);
    }
  }
  for (const [folder, changed] of below) refreshFolder(draft, folder, changed);
}
