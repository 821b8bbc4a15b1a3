import { cellsOver, copyOverlap, intersection, wholeOf, type Patch } from '../../imaging/patch';
import { allocateLike, type Pixels, type Rectangle } from '../../imaging/plane';
import { product } from '../../zarr/array-metadata';
import { DIMENSIONS, type PerDimension } from '../axes';
import type { PlanePosition, Volume } from '../volume';

/** Where the chunks of one level go: a Zarr array, or the tiles of a TIFF. Positions count chunks. */
export interface ChunkSink {
  size: PerDimension;
  chunk: PerDimension;
  /** In pixels, where several chunks go into one file. They wait in memory until all are there. */
  shard?: PerDimension;
  /** `data` is in the order t, c, z, y, x. It is used again once this has settled. */
  write(position: PerDimension, data: Pixels): Promise<void>;
  /** What an earlier, interrupted run finished. */
  earlier?: { has(position: PerDimension): boolean; volume: Volume };
}

interface OpenChunk {
  position: PerDimension;
  data: Pixels;
  /** How many of its pixels have yet to come. */
  missing: number;
}

const MOST_SPARES = 8;

/** Gathers patches, in any order, into chunks, and writes each as soon as it is full. */
export class ChunkAssembler {
  private readonly open = new Map<string, OpenChunk>();
  private readonly spares: Pixels[] = [];

  constructor(readonly sink: ChunkSink) {}

  /** Whether any chunk under `area` has yet to be written. */
  needs(plane: PlanePosition, area: Rectangle): boolean {
    return this.unfinishedUnder(plane, area).length > 0;
  }

  /** Each pixel may be given once. */
  async add(plane: PlanePosition, patch: Patch): Promise<void> {
    const { chunk } = this.sink;
    const index =
      ((plane.t % chunk.t) * chunk.c + (plane.c % chunk.c)) * chunk.z + (plane.z % chunk.z);
    for (const { position, cell, part } of this.unfinishedUnder(plane, patch)) {
      const key = Object.values(position).join();
      const open = this.open.get(key) ?? this.start(position, patch.data);
      this.open.set(key, open);
      copyOverlap(patch, { ...cell, data: open.data.subarray(index * chunk.x * chunk.y) }, part);
      open.missing -= part.width * part.height;
      if (open.missing <= 0) await this.close(key, open);
    }
  }

  /** Writes the chunks that are only partly filled. */
  async flush(): Promise<void> {
    for (const [key, open] of this.open) await this.close(key, open);
  }

  private unfinishedUnder(
    plane: PlanePosition,
    area: Rectangle
  ): { position: PerDimension; cell: Rectangle; part: Rectangle }[] {
    const { size, chunk, earlier } = this.sink;
    const inside = intersection(area, wholeOf(size));
    if (!inside) return [];
    const [t, c, z] = (['t', 'c', 'z'] as const).map((axis) =>
      Math.floor(plane[axis] / chunk[axis])
    );
    return cellsOver(inside, chunk)
      .map((cell) => ({
        position: { t, c, z, y: cell.row, x: cell.column },
        cell,
        part: intersection(cell, inside) ?? inside
      }))
      .filter(({ position }) => !earlier?.has(position));
  }

  private start(position: PerDimension, model: Pixels): OpenChunk {
    const { size, chunk } = this.sink;
    const inside = DIMENSIONS.map((axis) =>
      Math.min(chunk[axis], size[axis] - position[axis] * chunk[axis])
    );
    const data = this.spares.pop()?.fill(0) ?? allocateLike(model, product(Object.values(chunk)));
    return { position, data, missing: product(inside) };
  }

  private async close(key: string, { position, data }: OpenChunk): Promise<void> {
    this.open.delete(key);
    await this.sink.write(position, data);
    if (this.spares.length < MOST_SPARES) this.spares.push(data);
  }
}
