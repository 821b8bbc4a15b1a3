import type { z } from 'zod';
import { StoreError } from '../zarr/errors';
import { readGroup, type Group, type ZarrFormat } from '../zarr/group';
import { ensureObject, isObject, type JsonObject } from '../zarr/json';
import type { Store } from '../zarr/store';

/** A group's OME metadata: under `ome` from NGFF 0.5 on, and at the top before that. */
export function omeOf({ attributes }: Pick<Group, 'attributes'>): JsonObject {
  return isObject(attributes.ome) ? attributes.ome : attributes;
}

/** The object inside `attributes` to write OME metadata to. */
export function writableOme(attributes: JsonObject, format: ZarrFormat): JsonObject {
  if (format === 2) return attributes;
  const ome = ensureObject(attributes, 'ome');
  ome.version ??= '0.5';
  return ome;
}

/** NGFF 0.4 states its version in each block, and 0.5 once for the whole group. */
export function versioned(block: JsonObject, format: ZarrFormat): JsonObject {
  return format === 2 ? { version: '0.4', ...block } : block;
}

/** Reads one block of a group's OME metadata, or says which part of it is wrong. */
export function parseOme<T>(group: Group, key: string, schema: z.ZodType<T>): T {
  const result = schema.safeParse(omeOf(group)[key]);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const place = [key, ...path].join('.');
  throw new StoreError(group.store.location, `has faulty metadata at ${place}: ${message}.`);
}

export async function openRoot(store: Store): Promise<Group> {
  const group = await readGroup(store);
  if (group) return group;
  throw new StoreError(
    store.location,
    'is not an OME-Zarr store: no .zattrs or zarr.json was found there. Check the path.'
  );
}
