import { omeOf } from '$lib/ngff/ome';
import { provenanceOf, RECORD, recording } from '$lib/ngff/provenance';
import { openArray, readWhole } from '$lib/zarr/array';
import { product } from '$lib/zarr/array-metadata';
import { ArrayWriter, numberTypeOf } from '$lib/zarr/array-writer';
import { StoreError } from '$lib/zarr/errors';
import { readGroup, readJsonFile, writeGroup, type ZarrFormat } from '$lib/zarr/group';
import type { JsonObject } from '$lib/zarr/json';
import type { Store, WritableStore } from '$lib/zarr/store';
import { groupBy } from '../shared/group-by';
import { attributesFor } from './change-version';
import { repackLevels, type Repacking } from './repack-levels';

/** Arrays other than images' levels are tables' columns, which change version in one piece. */
const MOST_VALUES = 2 ** 26;

/** Hidden files are metadata that is written anew, or are litter, unfinished work and the history of edits. */
const isContent = (name: string): boolean =>
  !name.startsWith('.') && !/^(zarr\.json(\.lock)?|thumbs\.db)$/i.test(name);

async function copyFile(source: Store, target: WritableStore, path: string): Promise<void> {
  const bytes = await source.get(`/${path}`);
  if (bytes) await target.set(`/${path}`, bytes);
}

async function rewriteArray(
  source: Store,
  from: ZarrFormat,
  target: WritableStore,
  format: ZarrFormat,
  attributes: JsonObject
): Promise<void> {
  const array = await openArray(source, from);
  const { shape } = array;
  if (product(shape) > MOST_VALUES)
    throw new StoreError(
      source.location,
      'is too large to change its version, and is no level of an image. Move it out of the store first.'
    );
  const { values, stride } = await readWhole(array);
  const stated = await readJsonFile(source, from === 2 ? '/.zarray' : '/zarr.json');
  const isBool = ['|b1', 'bool'].includes(String(stated?.dtype ?? stated?.data_type));
  const isText = !array.is('number') && !array.is('bigint');
  const inOrder = (i: number): unknown => {
    let at = 0;
    for (let axis = shape.length - 1; axis >= 0; i = Math.floor(i / shape[axis--]))
      at += (i % shape[axis]) * stride[axis];
    return values[at];
  };
  const typeOfEmpty = array.dtype as 'float64';
  const numbers = ArrayBuffer.isView(values)
    ? (values as Float64Array).map((_, i) => inOrder(i) as number)
    : undefined;
  const dataType = isText
    ? 'string'
    : isBool
      ? 'bool'
      : numbers
        ? numberTypeOf(numbers)
        : typeOfEmpty;
  const chunks = shape.map((length) => Math.max(1, length));
  const writer = await ArrayWriter.create(target, { format, dataType, shape, chunks, attributes });
  if (product(shape) > 0)
    await writer.writeChunk(
      shape.map(() => 0),
      numbers ?? Array.from(values, (_, i) => String(inOrder(i)))
    );
}

/** Copies what lies below a group: `files` are its paths from there on. */
export async function repackMembers(
  source: Store,
  files: string[],
  target: WritableStore,
  repacking: Repacking
): Promise<void> {
  for (const [name, inside] of groupBy(files, (path) => path.split('/')[0])) {
    if (!isContent(name)) continue;
    if (inside[0] === name) await copyFile(source, target, name);
    else
      await repackTree(
        source.child(name),
        inside.map((path) => path.slice(name.length + 1)),
        target.child(name),
        repacking
      );
  }
}

/** Copies a node with all that is in it. Images are rechunked, and anything else changes only its version. */
export async function repackTree(
  source: Store,
  files: string[],
  target: WritableStore,
  repacking: Repacking,
  record?: JsonObject
): Promise<void> {
  const { format } = repacking;
  const from = files.some((path) => /^\.z(group|array|attrs)$/.test(path))
    ? 2
    : files.includes('zarr.json')
      ? 3
      : undefined;
  if (!from) return repackMembers(source, files, target, repacking);
  const group = (await readGroup(source, from)) ?? { store: source, format: from, attributes: {} };
  if (
    files.includes('.zarray') ||
    (from === 3 && (await readJsonFile(source, '/zarr.json'))?.node_type === 'array')
  ) {
    if (from !== format) return rewriteArray(source, from, target, format, group.attributes);
    for (const path of files) await copyFile(source, target, path);
    return;
  }
  const { multiscales, copied = [] } =
    'multiscales' in omeOf(group) ? await repackLevels(group, target, repacking) : {};
  const others = files.filter((path) => !copied.some((level) => path.startsWith(`${level}/`)));
  await repackMembers(source, others, target, repacking);
  // The rest of the original's record describes chunks that the copy does not have.
  await writeGroup(target, format, {
    ...attributesFor(format, group, { multiscales }),
    [RECORD]: record ?? recording(provenanceOf(group))[RECORD]
  });
}
