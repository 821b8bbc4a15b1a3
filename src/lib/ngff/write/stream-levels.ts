import { halfOf, halveByMean, halveByPicking } from '../../imaging/downsample';
import { intersection, wholeOf, type Patch } from '../../imaging/patch';
import { allocatePixels } from '../../imaging/pixel-type';
import type { Pixels, Rectangle } from '../../imaging/plane';
import { FIRST_PLANE, planesBetween, readRegion, type PlanePosition, type Volume } from '../volume';
import type { ChunkAssembler } from './chunk-assembler';
import { planTraversal } from './traversal';

export type Content = 'intensities' | 'labels';

/** Hears the share of the work that is done. Waiting for it lets a request to stop be heard. */
export type Progress = (share: number) => Promise<void>;

const halved = ({ x, y, width, height }: Rectangle): Rectangle => ({
  x: x / 2,
  y: y / 2,
  width: halfOf(width),
  height: halfOf(height)
});

/** One tile's way down the levels. */
class TileWriter {
  private readonly buffers: Pixels[];

  constructor(
    private readonly volume: Volume,
    private readonly levels: ChunkAssembler[],
    private readonly content: Content,
    largest: Rectangle
  ) {
    this.buffers = this.areasOf(largest).map(({ width, height }) =>
      allocatePixels(volume.pixelType, width * height)
    );
  }

  async write(from: PlanePosition, to: PlanePosition, tile: Rectangle): Promise<void> {
    const { levels, buffers } = this;
    const areas = this.areasOf(tile);
    const first = levels.findIndex((level, index) => level.needs(to, areas[index]));
    if (first < 0) return;
    // After an interruption, the last finished level stands in for the source.
    const finished = levels[first - 1]?.sink.earlier?.volume;
    const start = finished ? first - 1 : 0;
    const volume = finished ?? this.volume;
    const area = intersection(areas[start], wholeOf(volume.size)) ?? areas[start];
    let patch: Patch = await readRegion(volume, finished ? to : from, area, buffers[start]);
    const halve = this.content === 'labels' ? halveByPicking : halveByMean;
    for (let index = start; index < levels.length; index++) {
      if (index > start) patch = { ...halved(patch), ...halve(patch, buffers[index]) };
      await levels[index].add(to, patch);
    }
  }

  private areasOf(tile: Rectangle): Rectangle[] {
    const areas = [tile];
    while (areas.length < this.levels.length) areas.push(halved(areas[areas.length - 1]));
    return areas;
  }
}

/**
 * Writes `volume` to the first of `levels`, and each further level at half the size, in one pass.
 * Its first plane goes to `at`, so an image can be written in batches of planes or time points.
 */
export async function streamLevels(
  volume: Volume,
  levels: ChunkAssembler[],
  content: Content,
  progress?: Progress,
  at: PlanePosition = FIRST_PLANE
): Promise<void> {
  const { size } = volume;
  const { slab, tiles } = planTraversal(
    volume,
    levels.map(({ sink }) => sink)
  );
  const writer = new TileWriter(volume, levels, content, tiles[0]);
  const total = tiles.length * size.t * size.c * size.z;
  let done = 0;
  for (const start of planesBetween(FIRST_PLANE, size, slab)) {
    const [t, c, z] = (['t', 'c', 'z'] as const).map((axis) =>
      Math.min(size[axis], start[axis] + slab[axis])
    );
    for (const tile of tiles) {
      for (const plane of planesBetween(start, { t, c, z })) {
        await writer.write(
          plane,
          { t: at.t + plane.t, c: at.c + plane.c, z: at.z + plane.z },
          tile
        );
        await progress?.(++done / total);
      }
    }
  }
}
