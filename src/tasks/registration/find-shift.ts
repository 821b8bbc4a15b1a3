import {
  bestShift,
  improveShift,
  peakShift,
  rescaled,
  type Match
} from '$lib/imaging/registration/shift';
import {
  blocksOf,
  boxAt,
  commonBox,
  perAxis,
  sizeOf,
  voxelsIn,
  wholeBox,
  type Box,
  type PerAxis,
  type Stack
} from '$lib/imaging/stack';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import type { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import type { Region } from '$lib/ngff/tables/regions';
import { locationOf, openLevel } from '../analysis/lookups';
import { readStack } from '../analysis/reading';
import { boxOfRegion } from '../analysis/scope';

/** One channel of one round, in one region. */
export interface View {
  image: Image;
  c: number;
  region: Region;
}

export interface ShiftSettings {
  level?: number;
  time_point: number;
  lower_quantile: number;
  upper_quantile: number;
}

/** How far the sizes of two rounds' pixels may differ. Steps in z are measured, and so vary. */
const SAME_SIZE = { x: 0.001, y: 0.001, z: 0.02 };
const MOST_VOXELS = 2 ** 24;
/** Of the first, coarse search, and of the window in which it is refined. */
const SEARCH_VOXELS = 2 ** 20;

export function requireSamePixelSize(own: Level, reference: Level): void {
  const axes =
    own.size.z > 1 && reference.size.z > 1 ? (['x', 'y', 'z'] as const) : (['x', 'y'] as const);
  const axis = axes.find(
    (each) => Math.abs(own.pixelSize[each] / reference.pixelSize[each] - 1) > SAME_SIZE[each]
  );
  if (!axis) return;
  throw new Error(
    `Along ${axis}, ${own.location} has pixels of ${own.pixelSize[axis]} µm, and the reference round of ${reference.pixelSize[axis]} µm. A shift cannot align them.`
  );
}

/** The two views at one level. */
class Pair {
  readonly boxes: Box[];

  private constructor(
    private readonly views: View[],
    readonly levels: Level[],
    private readonly settings: ShiftSettings
  ) {
    this.boxes = views.map(({ region }, i) => boxOfRegion(region, levels[i]).box);
    const empty = this.boxes.findIndex((box) => !commonBox(box, box));
    if (empty >= 0)
      throw new Error(
        `A region of ${locationOf(views[empty].image)} lies outside the image. Remove it from the table.`
      );
  }

  static async at(index: number, views: View[], settings: ShiftSettings): Promise<Pair> {
    const levels = await Promise.all(views.map(({ image }) => openLevel(image, index)));
    requireSamePixelSize(levels[1], levels[0]);
    const short = levels.find(({ size }) => settings.time_point >= size.t);
    if (short)
      throw new Error(
        `${short.location} has no time point ${settings.time_point}. They run from 0 to ${short.size.t - 1}.`
      );
    return new Pair(views, levels, settings);
  }

  get voxels(): number {
    return voxelsIn(
      wholeBox(perAxis((axis) => Math.max(...this.boxes.map((box) => sizeOf(box)[axis]))))
    );
  }

  /** `parts` count from each region's corner. */
  read(
    parts: Box[] = this.boxes.map((box) => wholeBox(sizeOf(box)))
  ): Promise<Stack<Float64Array>[]> {
    const { time_point, lower_quantile, upper_quantile } = this.settings;
    const reads = this.views.map(async ({ c }, i) => {
      const box = boxAt(
        perAxis((axis) => this.boxes[i][axis] + parts[i][axis]),
        sizeOf(parts[i])
      );
      return rescaled(
        await readStack(volumeOfLevel(this.levels[i]), time_point, c, box),
        lower_quantile,
        upper_quantile
      );
    });
    return Promise.all(reads);
  }

  /** Where the regions overlap after a shift, in the reference's pixels. */
  overlap(shift: PerAxis): Box | undefined {
    return commonBox(wholeBox(sizeOf(this.boxes[0])), boxAt(shift, sizeOf(this.boxes[1])));
  }

  inMicrometres({ shift, similarity }: Match): Match {
    return { shift: perAxis((axis) => shift[axis] * this.levels[1].pixelSize[axis]), similarity };
  }
}

function spreadIn({ data, width, height }: Stack, box: Box): number {
  let [sum, squares] = [0, 0];
  for (let z = box.z; z < box.z + box.depth; z++) {
    for (let y = box.y; y < box.y + box.height; y++) {
      for (let at = (z * height + y) * width + box.x, end = at + box.width; at < end; at++) {
        sum += data[at];
        squares += data[at] ** 2;
      }
    }
  }
  return squares / voxelsIn(box) - (sum / voxelsIn(box)) ** 2;
}

/** Takes a coarse match to the single pixel, in the part of the overlap that has most contrast. */
async function refine(coarse: Pair, reference: Stack, match: Match, fine: Pair): Promise<Match> {
  const scale = perAxis(
    (axis) => coarse.levels[0].pixelSize[axis] / fine.levels[0].pixelSize[axis]
  );
  const shift = perAxis((axis) => Math.round(match.shift[axis] * scale[axis]));
  const [seen, overlap] = [coarse.overlap(match.shift), fine.overlap(shift)];
  if (!seen || !overlap) return { ...match, shift };
  const windows = blocksOf(
    seen,
    { x: 0, y: 0, z: 0 },
    (2 * SEARCH_VOXELS) / (scale.x * scale.y * scale.z)
  ).map(({ core }) => ({ core, spread: spreadIn(reference, core) }));
  const { core } = windows.reduce((a, b) => (b.spread > a.spread ? b : a));
  const enlarged = boxAt(
    perAxis((axis) => Math.round(core[axis] * scale[axis])),
    perAxis((axis) => Math.round(sizeOf(core)[axis] * scale[axis]))
  );
  const window = commonBox(enlarged, overlap) ?? overlap;
  const [own, moving] = await fine.read([
    window,
    boxAt(
      perAxis((axis) => window[axis] - shift[axis]),
      sizeOf(window)
    )
  ]);
  const rest = improveShift(own, moving, { x: 0, y: 0, z: 0 }).shift;
  return { ...match, shift: perAxis((axis) => shift[axis] + rest[axis]) };
}

/** The shift in µm that moves the second view onto the first. */
export async function findShift(
  views: [reference: View, moving: View],
  settings: ShiftSettings
): Promise<Match> {
  const coarsest = Math.min(...views.map(({ image }) => image.multiscale.levels.length)) - 1;
  const first = await Pair.at(settings.level ?? 0, views, settings);
  let pair = first;
  for (
    let index = 1;
    settings.level === undefined && index <= coarsest && pair.voxels > SEARCH_VOXELS;
    index++
  )
    pair = await Pair.at(index, views, settings);
  if (pair.voxels > MOST_VOXELS)
    throw new Error(
      `A region of ${locationOf(views[1].image)} has too many pixels to register at once. Choose a coarser resolution level, or a table of single fields.`
    );
  const [reference, moving] = await pair.read();
  if (settings.level !== undefined) return pair.inMicrometres(peakShift(reference, moving));
  const match = bestShift(reference, moving);
  return first.inMicrometres(pair === first ? match : await refine(pair, reference, match, first));
}
