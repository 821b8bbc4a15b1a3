import pLimit from 'p-limit';
import { nearestIndex } from '$lib/imaging/downsample';
import { allocateLike, type Pixels } from '$lib/imaging/plane';
import type { PerDimension } from '$lib/ngff/axes';
import { asPixels, type Chunk } from '$lib/ngff/level';
import { product } from '$lib/zarr/array-metadata';
import type { Batcher } from '$lib/zarr/batcher';
import { StoreError } from '$lib/zarr/errors';
import type { View } from '../scene';
import { ChunkCache } from './chunk-cache';
import { ExactIds } from './exact-ids';
import type { PlacedImage } from './placed-image';
import type { Resolutions } from './resolutions';
import { thumbnailOf, type Raster } from './thumbnail';

/** What one plane of one tile may need. Beyond this, the image lacks a level that is coarse enough. */
const TILE_LIMIT = { chunks: 4096, values: 2 ** 29 };
const CHUNKS_AT_ONCE = 8;
const GLANCE_EDGE = 256;

/** Evenly spaced points along one axis, in scene pixels. */
export interface Ruler {
  first: number;
  step: number;
  count: number;
}

export interface Grid {
  x: Ruler;
  y: Ruler;
}

/** A channel of the image, or one of its label images. */
export type Layer = { channel: number } | { label: Resolutions };

export type PlaneChoice = Pick<View, 'z' | 't' | 'isProjected'>;

/** Neighbouring points that fall in one chunk: each one's offset in it, from point number `from` on. */
interface Run {
  chunk: number;
  from: number;
  offsets: number[];
}

/**
 * Where a level's first pixel starts. NGFF puts the origin at that pixel's centre, but most writers
 * give every level the same origin and mean the corner.
 */
export function cornerOf(level: Raster, { finest }: Resolutions, axis: 'x' | 'y'): number {
  const isShifted = level.origin[axis] !== finest.origin[axis];
  return (
    level.origin[axis] - (isShifted ? (level.pixelSize[axis] - finest.pixelSize[axis]) / 2 : 0)
  );
}

function runsAlong(
  axis: 'x' | 'y',
  ruler: Ruler,
  placed: PlacedImage,
  source: Resolutions,
  level: Raster
): Run[] {
  const [own, host] = [source.finest, placed.levels.finest];
  const toPixels = placed.toPixels(axis);
  const [start, corner] = [own.origin[axis], cornerOf(level, source, axis)];
  const end = start + own.size[axis] * own.pixelSize[axis];
  const [size, chunkSize, pixelSize] = [
    level.size[axis],
    level.chunkSize[axis],
    level.pixelSize[axis]
  ];
  const [hostOrigin, hostPixel] = [host.origin[axis], host.pixelSize[axis]];
  const runs: Run[] = [];
  let run: Run | undefined;
  for (let i = 0; i < ruler.count; i++) {
    const position = hostOrigin + toPixels(ruler.first + i * ruler.step) * hostPixel;
    if (position < start || position >= end) {
      run = undefined;
      continue;
    }
    // A coarse level can end a little early, where halving dropped a last pixel.
    const index = Math.max(
      0,
      Math.min(size - 1, Math.floor((position - corner) / pixelSize + 1e-9))
    );
    const chunk = Math.floor(index / chunkSize);
    if (run?.chunk !== chunk) runs.push((run = { chunk, from: i, offsets: [] }));
    run.offsets.push(index - chunk * chunkSize);
  }
  return runs;
}

/** The level's planes along z or t that show the chosen ones. There are none past the end of a stack. */
function planesAlong(
  axis: 'z' | 't',
  choice: PlaneChoice,
  placed: PlacedImage,
  source: Resolutions,
  level: Raster
): number[] {
  const { start, step, count } = placed.spans[axis];
  const [own, host] = [source.finest, placed.levels.finest];
  const isAll = axis === 'z' && choice.isProjected;
  const shown =
    isAll || count === 1
      ? Array.from({ length: count }, (_, i) => i)
      : choice[axis] < count
        ? [choice[axis]]
        : [];
  const planes = shown.flatMap((position) => {
    const index = start + position * step;
    // Flat labels belong to every plane.
    if (own.size[axis] === 1) return 0;
    const physical = host.origin[axis] + (index + 0.5) * host.pixelSize[axis];
    const inOwn =
      own === host ? index : Math.floor((physical - own.origin[axis]) / own.pixelSize[axis]);
    return inOwn >= 0 && inOwn < own.size[axis]
      ? nearestIndex(inOwn, level.size[axis], own.size[axis])
      : [];
  });
  return [...new Set(planes)];
}

/** Copies a chunk's values under the runs, or keeps the larger where some are there already. */
function gather(
  from: Pixels,
  base: number,
  stride: PerDimension,
  down: Run,
  across: Run,
  to: Pixels,
  width: number,
  isFirst: boolean
): void {
  const { offsets } = across;
  const step = stride.x;
  for (let row = 0; row < down.offsets.length; row++) {
    const start = base + down.offsets[row] * stride.y;
    const at = (down.from + row) * width + across.from;
    if (isFirst) {
      for (let i = 0; i < offsets.length; i++) to[at + i] = from[start + offsets[i] * step];
    } else {
      for (let i = 0; i < offsets.length; i++) {
        const value = from[start + offsets[i] * step];
        if (value > to[at + i] || to[at + i] !== to[at + i]) to[at + i] = value;
      }
    }
  }
}

/** Reads the pixels under a grid of points, from the level that suits their spacing. */
export class Sampler {
  readonly ids = new ExactIds();
  /** Of the image chunks that were asked for. */
  readonly seen = { written: false, unwritten: false };
  private readonly chunks = new ChunkCache();

  /** With a batcher, the server shrinks images that are too small on screen for their coarsest level. */
  constructor(
    private readonly root: string,
    private readonly batcher: Batcher | undefined
  ) {}

  /** One value for each point, row by row. It is undefined where the layer has no such plane. */
  async sample(
    placed: PlacedImage,
    layer: Layer,
    choice: PlaneChoice,
    grid: Grid,
    signal?: AbortSignal
  ): Promise<Pixels | undefined> {
    const isLabel = 'label' in layer;
    const source = isLabel ? layer.label : placed.levels;
    // Slices with a step pick pixels, which a coarser level would have averaged.
    const spacing = (grid.x.step * placed.levels.finest.pixelSize.x) / placed.pitch('x');
    const thumbnail =
      this.batcher && thumbnailOf(source, spacing, isLabel, this.batcher, this.root);
    const level = thumbnail ?? (await source.levelFor(spacing));
    const [t] = planesAlong('t', choice, placed, source, level);
    const zs = t === undefined ? [] : planesAlong('z', choice, placed, source, level);
    const columns = runsAlong('x', grid.x, placed, source, level);
    const rows = runsAlong('y', grid.y, placed, source, level);
    const count = rows.length * columns.length;
    if (
      count > TILE_LIMIT.chunks ||
      count * product(Object.values(level.chunkSize)) > TILE_LIMIT.values * (count > 4 ? 1 : 4)
    ) {
      throw new StoreError(
        source.pyramid.group.store.location,
        `has no level coarse enough for this zoom. The limit is ${TILE_LIMIT.chunks} chunks, or ${TILE_LIMIT.values / 2 ** 20} million values, for a tile. Zoom in.`
      );
    }

    let values: Pixels | undefined;
    const copy = async (down: Run, across: Run, z: number, done: Set<Run>): Promise<void> => {
      const at = { t, z, c: isLabel ? 0 : layer.channel };
      const chunk = await this.chunk(
        level,
        { ...level.chunkOf(at), y: down.chunk, x: across.chunk },
        isLabel,
        signal
      );
      const data = chunk.data as Pixels;
      values ??= allocateLike(data, grid.x.count * grid.y.count);
      gather(
        data,
        level.offsetIn(chunk, at),
        chunk.stride,
        down,
        across,
        values,
        grid.x.count,
        !done.has(across)
      );
      done.add(across);
    };
    // A projection needs many chunks, which must not all be in memory at once.
    const limit =
      count * zs.length > CHUNKS_AT_ONCE
        ? pLimit(CHUNKS_AT_ONCE)
        : (work: () => Promise<void>) => work();
    await Promise.all(
      rows.flatMap((down) => {
        const done = new Set<Run>();
        return zs.flatMap((z) => columns.map((across) => limit(() => copy(down, across, z, done))));
      })
    );
    return values;
  }

  /** A coarse look at a channel's middle plane. Drawing reports whatever cannot be read. */
  async glance(placed: PlacedImage, channel: number): Promise<Pixels> {
    const { x, y, width, height } = placed.area;
    const step = Math.max(width, height) / GLANCE_EDGE;
    const ruler = (start: number, length: number): Ruler => ({
      first: start + Math.min(step, length) / 2,
      step,
      count: Math.max(1, Math.floor(length / step))
    });
    const choice = { t: 0, z: placed.spans.z.count >> 1, isProjected: false };
    const grid = { x: ruler(x, width), y: ruler(y, height) };
    return (
      (await this.sample(placed, { channel }, choice, grid).catch(() => undefined)) ??
      new Uint8Array()
    );
  }

  /** The data of the result is never of a 64-bit integer type. */
  async chunk(
    level: Raster,
    position: PerDimension,
    isLabel: boolean,
    signal?: AbortSignal
  ): Promise<Chunk> {
    const { t, c, z, y, x } = position;
    const read = async (stop: AbortSignal): Promise<Chunk> => {
      const { data, ...chunk } = await level.readChunk(position, stop);
      if (!isLabel) this.seen[chunk.isUnwritten ? 'unwritten' : 'written'] = true;
      const isWide = data instanceof BigInt64Array || data instanceof BigUint64Array;
      return { ...chunk, data: isLabel && isWide ? this.ids.convert(data) : asPixels(data) };
    };
    return this.chunks.get(`${level.location} ${t} ${c} ${z} ${y} ${x}`, read, signal);
  }
}
