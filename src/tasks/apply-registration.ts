import { z } from 'zod';
import { quoteAll } from '$lib/contract/text';
import { storeAt } from '$lib/disk/open-store';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import type { PerDimension } from '$lib/ngff/axes';
import type { Region } from '$lib/ngff/tables/regions';
import { holdsObjects } from '$lib/ngff/tables/table';
import { layoutLike } from '$lib/ngff/write/pyramid-writer';
import { perAxis } from '$lib/imaging/stack';
import { channelsLike, labelLike, publishDerived, tablesOf } from './analysis/derived-image';
import { maskingTable } from './analysis/label-canvas';
import { LabelObjects } from './analysis/label-objects';
import { parallelTask, type Log } from './protocol/declare';
import { requireSamePixelSize } from './registration/find-shift';
import { movedMeasurements, movedVolume, movesOf } from './registration/moves';
import { referenceAcquisition, referenceOf, regionTableSetting } from './registration/rounds';
import { RoundRegions, withoutTranslations } from './registration/translations';
import { overwrite } from './shared/names';
import type { NewImage } from './shared/publish-image';

type Pairs = [from: Region, to: Region][];

/** The size of a label's level, if its image grows or shrinks from `before` to `after`. */
const sizeFollowing = (
  { size }: Level,
  before: PerDimension,
  after: PerDimension
): PerDimension => ({
  ...size,
  ...perAxis((axis) =>
    size[axis] === 1 ? 1 : Math.max(1, Math.floor((size[axis] * after[axis]) / before[axis]))
  )
});

/** Each label image moved like its image, with the tables about its objects. */
async function movedLabels(
  image: Image,
  pairs: Pairs,
  size: PerDimension,
  log: Log
): Promise<Required<Pick<NewImage, 'labels' | 'tables'>>> {
  const parts: Required<Pick<NewImage, 'labels' | 'tables'>> = { labels: [], tables: [] };
  for (const name of await image.labelNames()) {
    const label = await image.label(name);
    const own = sizeFollowing(label.finest, image.finest.size, size);
    const moves = movesOf(pairs, label.finest, own);
    const volume = movedVolume(volumeOfLevel(label.finest), own, moves);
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

export const applyRegistration = parallelTask({
  name: 'Apply registration',
  category: 'Registration',
  tags: ['Multiplexing', '2D', '3D'],
  docs: 'The last of three steps that align rounds. It writes a new plate in which every round lies on the reference, with its labels and tables. What not all rounds show is black.',
  inputTypes: { registered: false },
  outputTypes: { registered: true },

  args: {
    reference_acquisition: referenceAcquisition,
    roi_table: regionTableSetting(
      'FOV_ROI_table_registered',
      'The table from "Find registration consensus".'
    ),
    register_labels: z
      .boolean()
      .default(true)
      .meta({
        title: 'Move labels too',
        description: 'Otherwise they and their tables are left behind.',
        'x-advanced': true
      }),
    overwrite
  },

  async run(url, { reference_acquisition, roi_table, register_labels, overwrite }, log) {
    const referenceUrl = await referenceOf(url, reference_acquisition);
    const [image, reference] = await Promise.all(
      [url, referenceUrl].map((each) => Image.open(storeAt(each)))
    );
    const names = await image.tableNames();
    if (!names.includes(roi_table))
      throw new Error(
        `${url} has no table "${roi_table}", only ${quoteAll(names)}. Put "Calculate registration" and "Find registration consensus" before this step.`
      );
    const [own, anchors] = await Promise.all(
      [image, reference].map((each) => RoundRegions.read(each, roi_table))
    );
    own.requireSameRegions(anchors);
    requireSamePixelSize(image.finest, reference.finest);
    const pairs: Pairs = [...anchors.regions].map(([name, to]) => [
      own.regions.get(name) as Region,
      to
    ]);

    const size = {
      ...image.finest.size,
      ...perAxis((axis) => (image.finest.size[axis] === 1 ? 1 : reference.finest.size[axis]))
    };
    const volume = movedVolume(
      volumeOfLevel(image.finest),
      size,
      movesOf(pairs, image.finest, size)
    );
    const { labels, tables } = register_labels
      ? await movedLabels(image, pairs, size, log)
      : { labels: [], tables: [] };
    // The pixels now lie where the reference's do, and so do its regions.
    const regions = await tablesOf(reference, ({ type }) => type === 'roi_table', log);
    const others = await tablesOf(
      image,
      (info) => info.type !== 'roi_table' && !holdsObjects(info),
      log
    );
    const parts = {
      layout: { ...layoutLike(image), size, origin: reference.finest.origin },
      channels: channelsLike(image, volume.pixelType),
      labels,
      tables: [
        ...regions.map((each) => ({ ...each, table: withoutTranslations(each.table) })),
        ...tables,
        ...others
      ],
      overwrite
    };
    return publishDerived(image, 'registered', volume, parts, log);
  }
});
