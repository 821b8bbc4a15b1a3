import { readFileSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { AsyncReadable } from 'zarrita';
import { diskStore } from '$lib/disk/disk-store';
import { halveRepeatedly } from '$lib/imaging/downsample';
import { DIMENSIONS } from '$lib/ngff/axes';
import { Level } from '$lib/ngff/level';
import { perDimension } from '$lib/ngff/multiscale';
import { openArray } from '$lib/zarr/array';
import {
  MAX_REDUCED_PIXELS,
  type BatchAnswer,
  type ThumbnailRequest
} from '$lib/zarr/batch-protocol';
import { keyedStore } from '$lib/zarr/keyed-store';
import type { Store } from '$lib/zarr/store';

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

const isCurrent = ({ stamps }: Thumbnail): boolean =>
  [...stamps].every(
    ([file, stamp]) => stampOf(statSync(file, { throwIfNoEntry: false })) === stamp
  );

/**
 * A plate's overview is made of these. Each is kept in memory until a file behind it changes. One
 * instance serves one batch, an item at a time.
 */
export class Thumbnails {
  private stamps = new Map<string, string>();
  /** An image's channels are asked for one after another, so its array is opened once for all. */
  private last: { key: string; level: Level; stamps: Map<string, string> } | undefined;

  constructor(private readonly files: StoreFiles) {}

  async read(request: ThumbnailRequest): Promise<BatchAnswer> {
    const key = `${this.files.root} ${Object.values(request)}`;
    const known = cache.get(key);
    if (known && isCurrent(known)) return known.answer;
    const answer = await this.make(request);
    cache.set(key, { answer, stamps: this.stamps });
    return answer;
  }

  private async make(request: ThumbnailRequest): Promise<BatchAnswer> {
    const level = await this.open(request);
    if (level.size.x * level.size.y > MAX_REDUCED_PIXELS) return 'declined';
    const plane = await level.readPlane(request);
    // The page must see for itself that there are no chunks, to say so.
    if (!level.hasChunks && !request.isLabel) return 'declined';
    return new Uint8Array(halveRepeatedly(plane, request.halvings, request.isLabel).data.buffer);
  }

  private async open({
    array: path,
    format,
    dimensions: letters
  }: ThumbnailRequest): Promise<Level> {
    const key = `${path} ${format} ${letters}`;
    if (this.last?.key !== key) {
      this.stamps = new Map();
      const array = await openArray(this.store().child(path), format);
      const dimensions = [...letters].map((letter) => DIMENSIONS.find((each) => each === letter));
      const level = new Level(array, dimensions, perDimension([], [], 1), perDimension([], [], 0));
      this.last = { key, level, stamps: this.stamps };
    }
    this.stamps = new Map(this.last.stamps);
    return this.last.level;
  }

  /** It stamps every file that is looked for. */
  private store(): Store {
    const { root, find } = this.files;
    const locate = (key: string): string | undefined => {
      const found = find(key);
      this.stamps.set(join(root, key), stampOf(found?.details));
      return found?.file;
    };
    const files: AsyncReadable = {
      async get(key) {
        const file = locate(key);
        // A copy, since Node hands out small files as parts of a shared buffer.
        return file === undefined ? undefined : new Uint8Array(readFileSync(file));
      },
      getRange: async (key, range) =>
        locate(key) ? diskStore(root).getRange?.(key, range) : undefined
    };
    return keyedStore(files, root);
  }
}
