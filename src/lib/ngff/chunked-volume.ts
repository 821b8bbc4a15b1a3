import { cellsOver, copyOverlap, intersection, wholeOf } from '../imaging/patch';
import { isPixelType, type PixelType } from '../imaging/pixel-type';
import type { Pixels, Rectangle } from '../imaging/plane';
import { recycleIfAllocated } from '../zarr/buffers';
import type { PerDimension } from './axes';
import { BlockCache } from './block-cache';
import { asPixels, type Level } from './level';
import type { Volume } from './volume';

/** Enough to hide the wait for a network, and few enough to bound the memory. */
const READS_AT_ONCE = 8;

export interface ChunkedPixels {
  /** Tells its chunks from others in the cache. */
  name: string;
  size: PerDimension;
  chunk: PerDimension;
  pixelType: PixelType;
  /** `position` counts chunks. `stride` gives the steps through `data`. */
  decode(position: PerDimension): Promise<{ data: Pixels; stride: PerDimension }>;
}

const areaOf = (area: Rectangle | undefined): number => (area ? area.width * area.height : 0);

/** Pixels that are kept in a regular grid of chunks. */
export function chunkedVolume(
  { name, size, chunk, pixelType, decode }: ChunkedPixels,
  cache: BlockCache
): Volume {
  const whole = wholeOf(size);
  const isFlat = (['t', 'c', 'z'] as const).every((axis) => chunk[axis] === 1 || size[axis] === 1);
  return {
    size,
    pixelType,
    block: chunk,
    async paint(plane, target) {
      const area = intersection(target, whole);
      const cells = area ? cellsOver(area, chunk) : [];
      const [t, c, z] = (['t', 'c', 'z'] as const).map((axis) =>
        Math.floor(plane[axis] / chunk[axis])
      );
      for (let first = 0; area && first < cells.length; first += READS_AT_ONCE) {
        const reads = cells.slice(first, first + READS_AT_ONCE).map(async (cell) => {
          const isUsedUp =
            isFlat && areaOf(intersection(cell, area)) === areaOf(intersection(cell, whole));
          let isKept = true;
          const { data, stride } = await cache.get(
            `${name} ${t} ${c} ${z} ${cell.row} ${cell.column}`,
            isUsedUp,
            () => ((isKept = !isUsedUp), decode({ t, c, z, y: cell.row, x: cell.column }))
          );
          const offset =
            (plane.t % chunk.t) * stride.t +
            (plane.c % chunk.c) * stride.c +
            (plane.z % chunk.z) * stride.z;
          copyOverlap({ ...cell, data, offset, stride }, target, area);
          if (!isKept) recycleIfAllocated(data);
        });
        // No read may go on painting after a failure has been reported.
        await Promise.allSettled(reads);
        await Promise.all(reads);
      }
    }
  };
}

export function volumeOfLevel(level: Level, cache: BlockCache = new BlockCache()): Volume {
  const { location: name, size, chunkSize: chunk, dataType } = level;
  const decode: ChunkedPixels['decode'] = async (position) => {
    const { data, stride } = await level.readChunk(position);
    return { data: asPixels(data), stride };
  };
  const pixelType = isPixelType(dataType) ? dataType : 'float32';
  return chunkedVolume({ name, size, chunk, pixelType, decode }, cache);
}
