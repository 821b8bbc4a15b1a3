import { readFileSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { diskStore } from '$lib/disk/disk-store';
import { halveByMean, halveByPicking } from '$lib/imaging/downsample';
import { DIMENSIONS } from '$lib/ngff/axes';
import { Level } from '$lib/ngff/level';
import { perDimension } from '$lib/ngff/multiscale';
import { openArray } from '$lib/zarr/array';
import type { BatchAnswer, ThumbnailRequest } from '$lib/zarr/batch-protocol';
import { keyedStore } from '$lib/zarr/keyed-store';

/** A larger plane would hold up other requests for too long. */
const MAX_PIXELS = 2 ** 24;

export interface StoreFiles {
  root: string;
  /** Gives undefined for a file that does not exist. */
  find(path: string): { file: string; details: Stats } | undefined;
}

interface Thumbnail {
  answer: BatchAnswer;
  /** The state of every file that it was made from, or that was looked for. */
  stamps: Map<string, string>;
}

const cache = new LRUCache<string, Thumbnail>({
  maxSize: 128 * 2 ** 20,
  sizeCalculation: ({ answer, stamps }) => answer.length + 300 * (1 + stamps.size)
});

const stampOf = (details: Stats | undefined): string =>
  `${details?.ino} ${details?.size} ${details?.mtimeMs} ${details?.ctimeMs}`;

async function makeThumbnail(files: StoreFiles, request: ThumbnailRequest): Promise<Thumbnail> {
  const stamps = new Map<string, string>();
  const locate = (key: string): string | undefined => {
    const found = files.find(key);
    stamps.set(join(files.root, key), stampOf(found?.details));
    return found?.file;
  };
  const store = keyedStore(
    {
      async get(key) {
        const file = locate(key);
        return file === undefined ? undefined : new Uint8Array(readFileSync(file));
      },
      getRange: async (key, range) =>
        locate(key) ? diskStore(files.root).getRange?.(key, range) : undefined
    },
    files.root
  );
  const array = await openArray(store.child(request.array), request.format);
  const dimensions = [...request.dimensions].map((letter) =>
    DIMENSIONS.find((each) => each === letter)
  );
  const level = new Level(array, dimensions, perDimension([], [], 1), perDimension([], [], 0));
  if (level.size.x * level.size.y > MAX_PIXELS) return { answer: 'declined', stamps };
  let plane = await level.readPlane(request);
  // The page must see for itself that there are no chunks, to say so.
  if (!level.hasChunks && !request.isLabel) return { answer: 'declined', stamps };
  for (let i = 0; i < request.halvings; i++)
    plane = request.isLabel ? halveByPicking(plane) : halveByMean(plane);
  return { answer: new Uint8Array(plane.data.buffer), stamps };
}

/** A plate's overview is made of these. Each is kept in memory until a file behind it changes. */
export async function readThumbnail(
  files: StoreFiles,
  request: ThumbnailRequest
): Promise<BatchAnswer> {
  const key = `${files.root} ${Object.values(request)}`;
  const known = cache.get(key);
  const isCurrent =
    known &&
    [...known.stamps].every(
      ([file, stamp]) => stampOf(statSync(file, { throwIfNoEntry: false })) === stamp
    );
  const thumbnail = isCurrent ? known : await makeThumbnail(files, request);
  cache.set(key, thumbnail);
  return thumbnail.answer;
}
