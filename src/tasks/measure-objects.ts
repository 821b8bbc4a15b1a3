import { z } from 'zod';
import { countOf, quoteAll } from '$lib/contract/text';
import { storeAt } from '$lib/disk/open-store';
import { addTable } from '$lib/disk/image-parts';
import { nearestIndex, resizeNearest } from '$lib/imaging/downsample';
import { ObjectStats, type LabelledObject } from '$lib/imaging/object-stats';
import type { Channel } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { readTableInfo, type Column } from '$lib/ngff/tables/table';
import { parallelTask } from './protocol/declare';
import { channelChoice, chooseChannel } from './shared/channel-choice';
import { outputName, overwrite, refuseToReplace } from './shared/names';

const STATISTICS = ['mean', 'min', 'max', 'std'] as const;

type Measured = LabelledObject & { t: number };

interface Feature {
  name: string;
  kind?: 'integer';
  unit?: string;
  of(object: Measured): number;
}

function featuresOf({ finest, multiscale }: Image, channels: Channel[]): Feature[] {
  const { size, pixelSize } = finest;
  const axes = size.z > 1 ? (['x', 'y', 'z'] as const) : (['x', 'y'] as const);
  const pixel = axes.reduce((product, axis) => product * pixelSize[axis], 1);
  const unit = multiscale.calibrated ? 'µm' : 'px';
  const time: Feature = { name: 't_index', kind: 'integer', of: ({ t }) => t };
  return [
    { name: 'area', unit: unit + (size.z > 1 ? '³' : '²'), of: ({ pixels }) => pixels * pixel },
    { name: 'num_pixels', kind: 'integer', of: ({ pixels }) => pixels },
    ...(size.t > 1 ? [time] : []),
    ...axes.map((axis): Feature => ({
      name: `centroid_${axis}`,
      unit,
      of: (object) => object[axis].centre * pixelSize[axis]
    })),
    ...channels.flatMap(({ label }, c) =>
      STATISTICS.map((statistic): Feature => ({
        name: `intensity_${statistic}-${label}`,
        of: ({ intensities }) => intensities[c][statistic]
      }))
    )
  ];
}

/** Labels of another resolution are stretched to the image's exact shape. */
async function measure(pixels: Level, labels: Level, channels: Channel[]): Promise<Measured[]> {
  const { size } = pixels;
  const measured: Measured[] = [];
  for (let t = 0; t < size.t; t++) {
    const stats = new ObjectStats();
    for (let z = 0; z < size.z; z++) {
      const ids = await labels.readPlane({
        t: nearestIndex(t, labels.size.t, size.t),
        z: nearestIndex(z, labels.size.z, size.z)
      });
      const planes = await Promise.all(
        channels.map(({ index }) => pixels.readPlane({ t, c: index, z }))
      );
      stats.addPlane(resizeNearest(ids, size.x, size.y), z, planes);
    }
    for (const object of stats.objects) measured.push({ ...object, t });
  }
  return measured;
}

async function openLabel(image: Image, name: string): Promise<Image> {
  const names = await image.labelNames();
  if (names.includes(name)) return image.label(name);
  const advice =
    names.length > 0
      ? `Choose one of ${quoteAll(names)}.`
      : 'This image has no labels yet. Put a segmentation step before this one.';
  throw new Error(`There is no label image "${name}". ${advice}`);
}

export const measureObjects = parallelTask({
  name: 'Measure objects',
  category: 'Measurement',
  tags: ['Intensity', 'Morphology', '2D', '3D'],
  docs: 'Measures the size, position and intensities of every labelled object. Press Measurements under the image to explore and export them.',

  creates: [{ kind: 'table', names: ['{output_table}', '{label}_features'] }],
  args: {
    label: z.string().min(1).default('nuclei').meta({
      title: 'Objects',
      description: 'The label image to measure.',
      'x-widget': 'label'
    }),
    output_table: outputName.optional().meta({
      title: 'Table name',
      description: 'Leave it empty to name the table after the objects, as in nuclei_features.'
    }),
    channels: z
      .array(channelChoice.meta({ title: 'Channel' }))
      .default([])
      .meta({ title: 'Channels', description: 'Leave it empty to measure every channel.' }),
    overwrite
  },

  async run(url, args, log) {
    const image = await Image.open(storeAt(url));
    const label = await openLabel(image, args.label);
    const chosen = args.channels.map((choice) => chooseChannel(image.channels, choice));
    const channels = chosen.length > 0 ? [...new Set(chosen)] : image.channels;
    // Columns are named after channels, so each name must lead to one channel.
    for (const channel of channels) chooseChannel(channels, { label: channel.label });

    const name = args.output_table ?? `${args.label}_features`;
    if ((await image.tableNames()).includes(name)) {
      if (readTableInfo(await image.table(name)).type !== 'feature_table') {
        throw new Error(
          `The table "${name}" holds something other than measurements. Choose another name.`
        );
      }
      if (!args.overwrite) refuseToReplace('table', name, url);
    }

    const objects = await measure(image.finest, label.finest, channels);
    const features = featuresOf(image, channels);
    const columns = features.map(({ name, kind, of }): Column => ({
      name,
      kind: kind ?? 'float',
      values: objects.map(of)
    }));
    const index: Column = { name: 'label', kind: 'integer', values: objects.map(({ id }) => id) };
    const units = Object.fromEntries(
      features.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []))
    );
    await addTable(
      image.group,
      name,
      { index, columns },
      { type: 'feature_table', label: args.label, units }
    );
    log.info(`Measured ${countOf(objects.length, 'object')} into the table "${name}".`);
    return undefined;
  }
});
