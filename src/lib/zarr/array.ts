import * as zarr from 'zarrita';
import { reasonOf, StoreError } from './errors';
import type { ZarrFormat } from './group';
import type { Store } from './store';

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

/** Runs a read of `array`, and names the array if one of its chunks cannot be decoded. */
export async function namingDamage<T>(array: ZarrArray, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    if (!zarr.isZarritaError(cause, 'CodecPipelineError')) throw cause;
    const problem = 'has a damaged chunk. Copy the store again, or rerun the step that wrote it.';
    throw new StoreError(array.store.location, problem, { cause });
  }
}
