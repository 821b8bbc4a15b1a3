import { LRUCache } from 'lru-cache';
import { dataAddress } from '$lib/client/data-address';
import type { Address } from '$lib/contract/rehearsal';
import type { Plane } from '$lib/imaging/plane';
import { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { readTable } from '$lib/ngff/tables/read-table';
import { readTableInfo, type Table } from '$lib/ngff/tables/table';
import { httpStore } from '$lib/zarr/http-store';

/** A larger image is shown at a coarser level. */
const MOST_PIXELS = 6e6;

/** What lies at an address never changes. A failure is not kept. */
export function remembering<Args extends unknown[], T>(
  max: number,
  load: (...args: Args) => Promise<T>
): (...args: Args) => Promise<T> {
  const kept = new LRUCache<string, Promise<T>>({ max });
  return (...args) => {
    const key = JSON.stringify(args);
    const loading = kept.get(key) ?? load(...args);
    kept.set(key, loading);
    loading.catch(() => kept.delete(key));
    return loading;
  };
}

export const openImage = remembering(64, (address: Address): Promise<Image> =>
  Image.open(httpStore(dataAddress(address, 'previews'), 'The preview'))
);

async function shownLevel(image: Image): Promise<Level> {
  const { x, y } = image.finest.size;
  const halvings = Math.max(0, Math.ceil(Math.log2((x * y) / MOST_PIXELS) / 2));
  const index = Math.min(halvings, image.multiscale.levels.length - 1);
  return index === 0 ? image.finest : image.level(index);
}

/** `depth` runs from 0 to 1 through the stack, so that it serves images with any number of planes. */
export const planeAt = (depth: number, planes: number): number =>
  Math.min(planes - 1, Math.floor(depth * planes));

export const readPlane = remembering(
  16,
  async (address: Address, c: number, z: number): Promise<Plane> =>
    (await shownLevel(await openImage(address))).readPlane({ c, z })
);

export const readMeasurements = remembering(
  16,
  async (
    address: Address,
    name: string
  ): Promise<{ table: Table; units: Record<string, string> }> => {
    const group = await (await openImage(address)).table(name);
    return { table: await readTable(group), units: readTableInfo(group).units ?? {} };
  }
);
