import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { perAxis } from '$lib/imaging/stack';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import type { Region } from '$lib/ngff/tables/regions';
import { holdsObjects } from '$lib/ngff/tables/table';
import { layoutLike } from '$lib/ngff/write/pyramid-writer';
import { quoteAll } from '$lib/text/wording';
import { channelsLike, publishDerived, tablesOf } from './analysis/derived-image';
import { parallelTask } from './protocol/declare';
import { requireSamePixelSize } from './registration/find-shift';
import { movedLabels, type Pairs } from './registration/moved-labels';
import { movedVolume, movesOf } from './registration/moves';
import { referenceAcquisition, referenceOf, regionTableSetting } from './registration/rounds';
import { RoundRegions, withoutTranslations } from './registration/translations';
import { overwrite } from './shared/names';

const SUFFIX = 'registered';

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
    register_labels: z.boolean().default(true).meta({
      title: 'Move labels too',
      description: 'Otherwise they and their tables are left behind.',
      'x-advanced': true
    }),
    overwrite
  },

  outlook: () => ({ suffix: SUFFIX }),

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
    return publishDerived(image, SUFFIX, volume, parts, log);
  }
});
