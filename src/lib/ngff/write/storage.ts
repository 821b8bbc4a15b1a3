import { halfOf } from '../../imaging/downsample';
import { product } from '../../zarr/array-metadata';
import type { Compression } from '../../zarr/array-writer';
import type { ZarrFormat } from '../../zarr/group';
import { alongEach, DIMENSIONS, type PerDimension } from '../axes';

export const PRESETS = ['viewing', 'machine_learning'] as const;

/** How pixels are laid out in files. In a list for each level, the last entry serves any further ones. */
export interface Storage {
  preset?: (typeof PRESETS)[number];
  compression?: Compression;
  /** An axis that is left out keeps the preset's length. */
  chunks?: Partial<PerDimension>[];
  /** Without `chunks`, the most that one may hold before compression. */
  chunkBytes?: number;
  /** An axis that is left out is one chunk long. */
  shards?: Partial<PerDimension>[];
}

export interface LevelShape {
  size: PerDimension;
  chunk: PerDimension;
  shard?: PerDimension;
}

const PRESET_CHUNKS: Record<(typeof PRESETS)[number], PerDimension> = {
  viewing: { t: 1, c: 1, z: 1, y: 1024, x: 1024 },
  machine_learning: { t: 1, c: 1, z: 16, y: 256, x: 256 }
};
/** Levels are added until a well is a thumbnail, so that a whole plate loads quickly. */
const COARSEST_EDGE = 256;
const MIB = 2 ** 20;
const [MOST_CHUNK_BYTES, MOST_SHARD_BYTES] = [512 * MIB, 1024 * MIB];
const MOST_CHUNKS_IN_SHARD = 2 ** 20;

const halfSize = (size: PerDimension): PerDimension => ({
  ...size,
  x: halfOf(size.x),
  y: halfOf(size.y)
});

export function levelSizes(
  size: PerDimension,
  { preset }: Storage,
  count?: number
): PerDimension[] {
  const sizes = [size];
  for (let last = size; ; sizes.push((last = halfSize(last)))) {
    const isEnough = count
      ? sizes.length >= count
      : preset === 'machine_learning' || Math.max(last.x, last.y) <= COARSEST_EDGE;
    if (isEnough) return sizes;
  }
}

/** The largest chunk of at most `pixels` that grows along x, then y, z, c and t. */
function chunkWithin(size: PerDimension, pixels: number): PerDimension {
  const chunk = alongEach(() => 1);
  for (const axis of DIMENSIONS.toReversed()) {
    chunk[axis] = Math.max(1, Math.min(size[axis], Math.floor(pixels)));
    pixels /= size[axis];
  }
  return chunk;
}

function requireWithin(kind: string, shape: PerDimension, itemBytes: number, most: number): void {
  const bytes = product(Object.values(shape)) * itemBytes;
  if (bytes <= most) return;
  throw new Error(
    `A ${kind} would hold ${Math.ceil(bytes / MIB)} MiB, and the limit is ${most / MIB} MiB, since each is built in memory. Choose smaller ${kind}s.`
  );
}

/** Chunks and shards are cut down to the level, so that none is larger than it needs to be. */
export function shapeOfLevel(
  size: PerDimension,
  level: number,
  itemBytes: number,
  format: ZarrFormat,
  { preset = 'viewing', chunks = [], chunkBytes, shards = [] }: Storage
): LevelShape {
  const [givenChunk, givenShard] = [chunks, shards].map((list) => list[level] ?? list.at(-1));
  const asked =
    chunkBytes && !givenChunk
      ? chunkWithin(size, chunkBytes / itemBytes)
      : alongEach((axis) => givenChunk?.[axis] ?? PRESET_CHUNKS[preset][axis]);
  const chunk = alongEach((axis) => Math.min(asked[axis], size[axis]));
  requireWithin('chunk', chunk, itemBytes, MOST_CHUNK_BYTES);
  if (!givenShard) return { size, chunk };

  if (format === 2) throw new Error('Shards need NGFF 0.5. Choose that version, or no shards.');
  const shard = alongEach((axis) => {
    const length = givenShard[axis] ?? asked[axis];
    if (length % asked[axis] !== 0 && length < size[axis]) {
      throw new Error(
        `Along ${axis}, a shard of ${length} is not a whole number of chunks of ${asked[axis]} (level ${level}). Make it a multiple of ${asked[axis]}.`
      );
    }
    return chunk[axis] * Math.ceil(Math.min(length, size[axis]) / chunk[axis]);
  });
  requireWithin('shard', shard, itemBytes, MOST_SHARD_BYTES);
  if (product(Object.values(shard)) / product(Object.values(chunk)) > MOST_CHUNKS_IN_SHARD)
    throw new Error(
      'A shard would hold over a million chunks. Choose larger chunks or smaller shards.'
    );
  return { size, chunk, shard };
}
