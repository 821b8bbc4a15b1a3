import { perAxis } from '$lib/imaging/stack';
import type { PerDimension } from '$lib/ngff/axes';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import type { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { slicedVolume } from '$lib/ngff/sliced-volume';
import type { Region } from '$lib/ngff/tables/regions';
import { holdsObjects } from '$lib/ngff/tables/table';
import { labelLike, tablesOf } from '../analysis/derived-image';
import { maskingTable } from '../analysis/label-canvas';
import { LabelObjects } from '../analysis/label-objects';
import type { Log } from '../protocol/declare';
import type { NewImage } from '../shared/publish-image';
import { movedMeasurements, movedVolume, movesOf } from './moves';

export type Pairs = [from: Region, to: Region][];

/** The size of a label's level, if its image grows or shrinks from `before` to `after`. */
const sizeFollowing = (
  { size }: Pick<Level, 'size'>,
  before: PerDimension,
  after: PerDimension
): PerDimension => ({
  ...size,
  ...perAxis((axis) =>
    size[axis] === 1 ? 1 : Math.max(1, Math.floor((size[axis] * after[axis]) / before[axis]))
  )
});

/** Each label image moved like its image, with the tables about its objects. With `time`, only that time point is taken. */
export async function movedLabels(
  image: Image,
  pairs: Pairs,
  size: PerDimension,
  log: Log,
  time?: number
): Promise<Required<Pick<NewImage, 'labels' | 'tables'>>> {
  const parts: Required<Pick<NewImage, 'labels' | 'tables'>> = { labels: [], tables: [] };
  for (const name of await image.labelNames()) {
    const label = await image.label(name);
    const whole = volumeOfLevel(label.finest);
    const source =
      time === undefined
        ? whole
        : slicedVolume(whole, {
            t: { start: Math.min(time, whole.size.t - 1), step: 1, count: 1 }
          });
    const own = sizeFollowing(source, image.finest.size, size);
    const moves = movesOf(pairs, label.finest, own);
    const volume = movedVolume(source, own, moves);
    parts.labels.push(labelLike(name, label, volume));
    const moments: LabelObjects[] = [];
    const tables = await tablesOf(image, (info) => holdsObjects(info) && info.label === name, log);
    for (let t = 0; tables.length > 0 && t < own.t; t++)
      moments.push(await LabelObjects.read(volume, t));
    const isLeft = (id: number): boolean => moments.some((found) => found.get(id));
    for (const { name, info, table } of tables) {
      const { pixelSize } = label.finest;
      const moved =
        info.type === 'feature_table'
          ? movedMeasurements(table, isLeft, moves, pixelSize)
          : maskingTable(moments, { size: own, pixelSize });
      parts.tables.push({ name, info, table: moved });
    }
  }
  return parts;
}
