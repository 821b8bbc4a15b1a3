import { omeOf, versioned } from '$lib/ngff/ome';
import type { Group, ZarrFormat } from '$lib/zarr/group';
import { isObject, type JsonObject } from '$lib/zarr/json';

/** NGFF 0.4 states its version in each of these. */
const BLOCKS = ['multiscales', 'omero', 'image-label', 'plate', 'well'];
const OME_KEYS = [...BLOCKS, 'labels', 'series', 'bioformats2raw.layout'];

function restated(block: unknown, format: ZarrFormat): unknown {
  if (Array.isArray(block)) return block.map((each) => restated(each, format));
  if (!isObject(block)) return block;
  const { version, ...rest } = block;
  return versioned(rest, format);
}

/** A group's attributes as NGFF 0.4 or 0.5 has them. `changes` replace blocks of its OME metadata. */
export function attributesFor(
  format: ZarrFormat,
  group: Pick<Group, 'attributes'>,
  changes: JsonObject = {}
): JsonObject {
  const isNested = isObject(group.attributes.ome);
  const isOme = (key: string): boolean => (isNested ? key !== 'version' : OME_KEYS.includes(key));
  const blocks = Object.entries({ ...omeOf(group), ...changes })
    .filter(([key, value]) => isOme(key) && value !== undefined)
    .map(([key, value]) => [key, BLOCKS.includes(key) ? restated(value, format) : value]);
  const ome = Object.fromEntries(blocks);
  const others = Object.fromEntries(
    Object.entries(group.attributes).filter(([key]) => (isNested ? key !== 'ome' : !isOme(key)))
  );
  if (format === 2) return { ...others, ...ome };
  return blocks.length > 0 ? { ...others, ome: { version: '0.5', ...ome } } : others;
}
