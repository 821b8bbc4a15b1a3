import * as zarr from 'zarrita';
import { decodeBlosc } from './blosc/decode';
import { useBloscDecoder } from './blosc/register';
import { reasonOf, StoreError } from './errors';
import type { ZarrFormat } from './group';
import type { Store } from './store';

useBloscDecoder(decodeBlosc);

export type ZarrArray = zarr.Array<zarr.DataType, Store>;

export async function openArray(store: Store, format: ZarrFormat): Promise<ZarrArray> {
  try {
    return format === 2
      ? await zarr.open.v2(store, { kind: 'array', attrs: false })
      : await zarr.open.v3(store, { kind: 'array' });
  } catch (cause) {
    if (cause instanceof StoreError) throw cause;
    const problem = zarr.isZarritaError(cause, 'NotFoundError')
      ? 'is listed as an array but was never written.'
      : `is not a readable Zarr array: ${reasonOf(cause)}`;
    throw new StoreError(store.location, problem, { cause });
  }
}

function damaged(array: ZarrArray, cause?: unknown): StoreError {
  const problem = 'has a damaged chunk. Copy the store again, or rerun the step that wrote it.';
  return new StoreError(array.store.location, problem, { cause });
}

function nameDamage(array: ZarrArray): (cause: unknown) => never {
  return (cause) => {
    throw zarr.isZarritaError(cause, 'CodecPipelineError') ? damaged(array, cause) : cause;
  };
}

/** zarrita does not notice a chunk that decodes to too few values. */
export async function readChunk(
  array: ZarrArray,
  coordinates: number[],
  signal?: AbortSignal
): Promise<zarr.Chunk<zarr.DataType>> {
  const chunk = await array.getChunk(coordinates, { signal }).catch(nameDamage(array));
  if (chunk.data.length !== array.chunks.reduce((a, b) => a * b, 1)) throw damaged(array);
  return chunk;
}

export async function readWhole(
  array: ZarrArray
): Promise<{ values: unknown[]; stride: number[] }> {
  // zarrita refuses to read an array of length zero.
  if (array.shape.includes(0)) return { values: [], stride: [0, 0] };
  const { data, stride } = await zarr.get(array).catch(nameDamage(array));
  return { values: Array.from(data as Iterable<unknown>), stride };
}
