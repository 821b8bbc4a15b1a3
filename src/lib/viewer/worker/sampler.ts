import { LRUCache } from 'lru-cache';
import { nearestIndex } from '$lib/imaging/downsample';
import type { PerDimension } from '$lib/ngff/axes';
import type { Image } from '$lib/ngff/image';
import type { Chunk, Level } from '$lib/ngff/level';
import type { PlacedImage } from './placed-image';

const CACHE_BYTES = 400 * 2 ** 20;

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

/** Neighbouring points that fall in one chunk: each one's offset in it, from point number `from` on. */
interface Run {
  chunk: number;
  from: number;
  offsets: number[];
}

/** The coarsest level whose pixels are no larger than `size`. */
function levelFor({ multiscale, finest }: Image, size: number): number {
  const fits = multiscale.levels.findLastIndex(
    ({ pixelSize }, i) => (pixelSize?.x ?? finest.pixelSize.x * 2 ** i) <= size * 1.01
  );
  return Math.max(0, fits);
}

function runsAlong(
  axis: 'x' | 'y',
  ruler: Ruler,
  placed: PlacedImage,
  source: Image,
  level: Level
): Run[] {
  const [own, host] = [source.finest, placed.image.finest];
  const length = axis === 'x' ? placed.area.width : placed.area.height;
  const unit = (host.size[axis] * host.pixelSize[axis]) / length;
  const runs: Run[] = [];
  for (let i = 0; i < ruler.count; i++) {
    const inHost = (ruler.first + i * ruler.step - placed.area[axis]) * unit;
    const position = inHost + host.origin[axis] - own.origin[axis];
    if (position < 0 || position >= own.size[axis] * own.pixelSize[axis]) continue;
    // A coarse level can end a little early, where halving dropped a last pixel.
    const index = Math.min(level.size[axis] - 1, Math.floor(position / level.pixelSize[axis]));
    const chunk = Math.floor(index / level.chunkSize[axis]);
    if (runs.at(-1)?.chunk !== chunk) runs.push({ chunk, from: i, offsets: [] });
    runs[runs.length - 1].offsets.push(index % level.chunkSize[axis]);
  }
  return runs;
}

/** Reads the pixels under a grid of points, through a bounded cache of decoded chunks. */
export class Sampler {
  private readonly chunks = new LRUCache<string, Chunk, () => Promise<Chunk>>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ data }) => data.byteLength,
    fetchMethod: (_key, _stale, { context: read }) => read(),
    ignoreFetchAbort: true
  });

  /**
   * One value for each point, row by row, and zero outside. `source` is the placed image or one of
   * its labels, and `plane` counts the placed image's planes.
   */
  async sample(
    placed: PlacedImage,
    source: Image,
    plane: Pick<PerDimension, 't' | 'c' | 'z'>,
    grid: Grid
  ): Promise<Float64Array> {
    const host = placed.image.finest;
    const values = new Float64Array(grid.x.count * grid.y.count);
    const [t, z] = (['t', 'z'] as const).map((axis) => (host.size[axis] === 1 ? 0 : plane[axis]));
    if (t >= host.size.t || z >= host.size.z) return values;

    const spacing = (grid.x.step * host.size.x * host.pixelSize.x) / placed.area.width;
    const level = await source.level(levelFor(source, spacing));
    const at = {
      c: plane.c,
      t: nearestIndex(t, level.size.t, host.size.t),
      z: nearestIndex(z, level.size.z, host.size.z)
    };
    const columns = runsAlong('x', grid.x, placed, source, level);
    const rows = runsAlong('y', grid.y, placed, source, level);

    const copy = async (down: Run, across: Run): Promise<void> => {
      const position = { ...level.chunkOf(at), y: down.chunk, x: across.chunk };
      const key = `${level.location} ${Object.values(position)}`;
      const chunk = await this.chunks.forceFetch(key, { context: () => level.readChunk(position) });
      const { data, stride } = chunk;
      const base = level.offsetIn(chunk, at);
      const steps = Int32Array.from(across.offsets, (offset) => offset * stride.x);
      for (let row = 0; row < down.offsets.length; row++) {
        const from = base + down.offsets[row] * stride.y;
        const to = (down.from + row) * grid.x.count + across.from;
        for (let i = 0; i < steps.length; i++) values[to + i] = data[from + steps[i]];
      }
    };
    await Promise.all(rows.flatMap((down) => columns.map((across) => copy(down, across))));
    return values;
  }
}
