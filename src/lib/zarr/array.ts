import * as zarr from 'zarrita';
import { adaptMetadata, floatOfHalf, product } from './array-metadata';
import { decodeBlosc } from './blosc/decode';
import { useBloscDecoder } from './blosc/register';
import { MissingError, reasonOf, StoreError, UnsupportedError } from './errors';
import { readJsonFile, type ZarrFormat } from './group';
import type { Store } from './store';
import { useStringDecoder } from './strings';

useBloscDecoder(decodeBlosc);
useStringDecoder();

interface ArrayStore extends Store {
  /** The values are 16-bit floats, which zarrita has been told are integers. */
  holdsHalves: boolean;
  /** Whether any chunk that was asked for exists. An absent one reads as the fill value. */
  hasAnswered: boolean;
}

export type ZarrArray = zarr.Array<zarr.DataType, ArrayStore>;

export async function openArray(store: Store, format: ZarrFormat): Promise<ZarrArray> {
  const metadataKey = format === 2 ? '/.zarray' : '/zarr.json';
  const metadata = await readJsonFile(store, metadataKey);
  if (!metadata || metadata.node_type === 'group') {
    throw new MissingError(store.location, 'is listed as an array but was never written.');
  }
  const { text, holdsHalves } = adaptMetadata(store.location, metadata);
  const noting = (bytes: Uint8Array | undefined): Uint8Array | undefined => {
    if (bytes) adapted.hasAnswered = true;
    return bytes;
  };
  const adapted: ArrayStore = {
    ...store,
    holdsHalves,
    hasAnswered: false,
    get: async (key, options) =>
      key === metadataKey ? new TextEncoder().encode(text) : noting(await store.get(key, options)),
    getRange: async (key, range, options) => noting(await store.getRange?.(key, range, options))
  };
  try {
    return format === 2
      ? await zarr.open.v2(adapted, { kind: 'array', attrs: false })
      : await zarr.open.v3(adapted, { kind: 'array' });
  } catch (cause) {
    throw new UnsupportedError(
      store.location,
      `is not a readable Zarr array: ${reasonOf(cause)}.`,
      {
        cause
      }
    );
  }
}

function damaged(array: ZarrArray, cause?: unknown): StoreError {
  const problem = 'has a damaged chunk. Copy the store again, or rerun the step that wrote it.';
  return new StoreError(array.store.location, problem, { cause });
}

function explainFailure(array: ZarrArray, signal?: AbortSignal): (cause: unknown) => never {
  return (cause) => {
    const isAboutAccess =
      cause instanceof StoreError ||
      signal?.aborted ||
      (cause instanceof Error && 'syscall' in cause);
    throw isAboutAccess ? cause : damaged(array, cause);
  };
}

function withTrueType(
  array: ZarrArray,
  chunk: zarr.Chunk<zarr.DataType>
): zarr.Chunk<zarr.DataType> {
  return array.store.holdsHalves
    ? { ...chunk, data: Float32Array.from(chunk.data as Uint16Array, floatOfHalf) }
    : chunk;
}

/** zarrita does not notice a chunk that decodes to too few values. */
export async function readChunk(
  array: ZarrArray,
  coordinates: number[],
  signal?: AbortSignal
): Promise<zarr.Chunk<zarr.DataType>> {
  const chunk = await array.getChunk(coordinates, { signal }).catch(explainFailure(array, signal));
  if (chunk.data.length !== product(array.chunks)) throw damaged(array);
  return withTrueType(array, chunk);
}

export async function readWhole(
  array: ZarrArray
): Promise<{ values: ArrayLike<unknown>; stride: number[] }> {
  // zarrita refuses to read an array of length zero.
  if (array.shape.includes(0)) return { values: [], stride: [0, 0] };
  const { data, stride } =
    array.shape.join() === array.chunks.join()
      ? await readChunk(
          array,
          array.shape.map(() => 0)
        )
      : withTrueType(array, await zarr.get(array).catch(explainFailure(array)));
  const isIndexable = Array.isArray(data) || ArrayBuffer.isView(data);
  const values = isIndexable ? (data as ArrayLike<unknown>) : Array.from(data as Iterable<unknown>);
  return { values, stride };
}
