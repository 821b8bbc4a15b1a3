import { z } from 'zod';
import { ID, RUN, RunList, START, STOP, type Runs } from '$lib/imaging/objects/runs';
import { pixelMeasure } from '$lib/imaging/objects/shape';
import type { Rectangle } from '$lib/imaging/plane';
import {
  commonBox,
  perAxis,
  spansPlane,
  wholeBox,
  type Box,
  type PerAxis
} from '$lib/imaging/stack';
import { BlockCache } from '$lib/ngff/block-cache';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import type { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { resizedVolume } from '$lib/ngff/resized-volume';
import { pixelsOf, regionsIn, type Region } from '$lib/ngff/tables/regions';
import type { Volume } from '$lib/ngff/volume';
import type { Log } from '../protocol/declare';
import { LabelObjects } from './label-objects';
import { labelOrSkip, openLevel, requireTable } from './lookups';

export const levelSetting = z.int().min(0).default(0).meta({
  title: 'Resolution level',
  description: '0 is full size. Each further level is coarser, and quicker.',
  'x-advanced': true
});

export const scopeSettings = {
  roi_table: z.string().trim().min(1).optional().meta({
    title: 'Only in regions',
    description: 'A table of regions, such as FOV_ROI_table. Each is worked on by itself.',
    'x-widget': 'table',
    'x-advanced': true
  }),
  mask: z.string().trim().min(1).optional().meta({
    title: 'Only inside objects',
    description: 'A label image, such as one of organoids. Each object is worked on by itself.',
    'x-widget': 'label',
    'x-advanced': true
  }),
  level: levelSetting
};

export type ScopeSettings = z.output<z.ZodObject<typeof scopeSettings>>;

/** A part of the image at one time point, which is worked on by itself. */
export interface Area {
  name: string;
  t: number;
  box: Box;
  /** The object of the mask that it is limited to. */
  maskId?: number;
  /** Regions further down the table that overlap it. They get the pixels that they share, as in Fractal. */
  rivals: Box[];
}

export function boxOfRegion(
  region: Region,
  level: Pick<Level, 'size' | 'pixelSize'>
): { box: Box; times: [number, number] } {
  const { t, z, y, x } = pixelsOf(region, level);
  // A projection keeps regions that were drawn on any plane.
  const [first, end] = level.size.z === 1 ? [0, 1] : z;
  return {
    box: {
      x: x[0],
      y: y[0],
      z: first,
      width: x[1] - x[0],
      height: y[1] - y[0],
      depth: end - first
    },
    times: level.size.t === 1 ? [0, 1] : t
  };
}

async function regionAreas(
  image: Image,
  name: string | undefined,
  level: Level,
  t: number
): Promise<Area[]> {
  if (!name) return [{ name: 'image', t, box: wholeBox(level.size), rivals: [] }];
  const placed = regionsIn(await requireTable(image, name), name).map(([name, region]) => ({
    name,
    ...boxOfRegion(region, level)
  }));
  const areas = placed
    .filter(({ box, times }) => t >= times[0] && t < times[1] && commonBox(box, box))
    .map(({ name, box }, order) => ({ name, t, box, rivals: [] as Box[], order }));
  const downwards = areas.toSorted((a, b) => a.box.y - b.box.y);
  for (const [i, a] of downwards.entries()) {
    for (let j = i + 1; downwards[j]?.box.y < a.box.y + a.box.height; j++) {
      const [earlier, later] = a.order < downwards[j].order ? [a, downwards[j]] : [downwards[j], a];
      if (commonBox(earlier.box, later.box)) earlier.rivals.push(later.box);
    }
  }
  return areas;
}

function withoutBox(runs: Runs, { x, y, width, height }: Box): Runs {
  const list = new RunList();
  for (let at = 0; at < runs.length; at += RUN) {
    const [row, start, stop, id] = [runs[at], runs[at + START], runs[at + STOP], runs[at + ID]];
    const isClear = row < y || row >= y + height;
    if (isClear || start < x) list.add(row, start, isClear ? stop : Math.min(stop, x), id);
    if (!isClear && stop > x + width) list.add(row, Math.max(start, x + width), stop, id);
  }
  return list.runs;
}

/** Drops what lies in the area's rivals. */
export const ownedBy = ({ rivals }: Area, z: number, runs: Runs): Runs =>
  rivals.filter((box) => spansPlane(box, z)).reduce(withoutBox, runs);

/** The areas of one time point. */
export class Moment {
  constructor(
    readonly t: number,
    readonly areas: Area[],
    readonly mask: LabelObjects | undefined
  ) {}

  /** The pixels of `part` of an area's box that are inside its mask. Undefined if it has none. */
  window(area: Area, z: number, part: Rectangle): Runs | undefined {
    return this.mask?.within(z, part, area.maskId);
  }

  /** The same, with all of `part` if there is no mask. */
  pixelsOf(area: Area, z: number, part: Rectangle): Runs {
    const list = new RunList();
    for (let row = part.y; !this.mask && row < part.y + part.height; row++)
      list.add(row, part.x, part.x + part.width, 1);
    return this.window(area, z, part) ?? list.runs;
  }
}

/** Where a task works: a level of an image, and in it the whole, each region of a table, or each object of a mask. */
export class Scope {
  readonly cache = new BlockCache();
  readonly volume: Volume;
  readonly spacing: PerAxis;
  readonly isFlat: boolean;
  /** The area of a pixel or, in a stack, its volume. */
  readonly pixelMeasure: number;
  private latest: { t: number; moment: Promise<Moment> } | undefined;

  private constructor(
    readonly image: Image,
    /** The image, or the label image, whose level it is. */
    readonly grid: Image,
    readonly level: Level,
    readonly settings: ScopeSettings,
    private readonly mask: Image | undefined
  ) {
    this.volume = volumeOfLevel(level, this.cache);
    this.spacing = perAxis((axis) => Math.abs(level.pixelSize[axis]) || 1);
    this.isFlat = level.size.z === 1;
    this.pixelMeasure = pixelMeasure(this.spacing, this.isFlat);
  }

  /** Undefined, with a note, if the image is to be skipped. */
  static async open(
    image: Image,
    settings: ScopeSettings,
    log: Log,
    grid: Image = image
  ): Promise<Scope | undefined> {
    const mask = settings.mask ? await labelOrSkip(image, settings.mask, log) : undefined;
    if (settings.mask && !mask) return undefined;
    const scope = new Scope(image, grid, await openLevel(grid, settings.level), settings, mask);
    if (settings.roi_table && scope.level.size.t === 1 && (await scope.at(0)).areas.length === 0)
      log.warn(`The table "${settings.roi_table}" has no region in this image.`);
    return scope;
  }

  get isWhole(): boolean {
    return !this.settings.roi_table && !this.mask;
  }

  get unit(): string {
    return this.grid.multiscale.calibrated ? 'µm' : 'px';
  }

  /** A label image at the size of the level, from its own level that is nearest to that and no coarser. */
  async fitted(label: Image): Promise<Volume> {
    const { size } = this.level;
    let best = label.finest;
    for (let index = 1; index < label.multiscale.levels.length && best.size.x > size.x; index++) {
      const next = await label.level(index);
      if (next.size.x >= size.x && next.size.z >= Math.min(size.z, best.size.z)) best = next;
    }
    return resizedVolume(volumeOfLevel(best, this.cache), { ...size, c: 1 });
  }

  at(t: number): Promise<Moment> {
    if (this.latest?.t !== t) this.latest = { t, moment: this.readMoment(t) };
    return this.latest.moment;
  }

  /** Every area of every time point. `progress` hears the share that is done. */
  async *areas(progress: Log['progress']): AsyncGenerator<[Area, Moment, Log['progress']]> {
    const times = this.level.size.t;
    for (let t = 0; t < times; t++) {
      const moment = await this.at(t);
      for (const [index, area] of moment.areas.entries()) {
        const within = (share: number): Promise<void> =>
          progress((t + (index + share) / moment.areas.length) / times);
        await within(0);
        yield [area, moment, within];
      }
    }
  }

  private async readMoment(t: number): Promise<Moment> {
    const { roi_table } = this.settings;
    const regions = await regionAreas(this.image, roi_table, this.level, t);
    if (!this.mask) return new Moment(t, regions, undefined);
    const mask = await LabelObjects.read(await this.fitted(this.mask), t);
    const areas = mask.objects.flatMap(({ id, box: own }) =>
      regions.flatMap((region) => {
        const box = commonBox(own, region.box);
        return box
          ? { ...region, name: roi_table ? `${region.name} ${id}` : String(id), box, maskId: id }
          : [];
      })
    );
    return new Moment(t, areas, mask);
  }
}
