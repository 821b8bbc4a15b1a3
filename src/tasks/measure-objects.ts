import { dirname } from 'node:path';
import { z } from 'zod';
import { addTable } from '$lib/disk/image-parts';
import { storeAt } from '$lib/disk/open-store';
import type { LabelledObject } from '$lib/imaging/objects/census';
import { STATISTICS } from '$lib/imaging/objects/intensities';
import { measureShape, shapeFeatures, type ShapeSettings } from '$lib/imaging/objects/shape';
import { SPACE_AXES } from '$lib/imaging/stack';
import type { Channel } from '$lib/ngff/channels';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import type { Volume } from '$lib/ngff/volume';
import { countOf } from '$lib/text/wording';
import { LabelObjects } from './analysis/label-objects';
import {
  channelsOrSkip,
  imagesOfWell,
  labelOrSkip,
  locationOf,
  openLevel
} from './analysis/lookups';
import { areasOfObjects } from './analysis/membership';
import { requireRoomForTable } from './analysis/result-table';
import { Scope, scopeSettings } from './analysis/scope';
import { intensitiesOf } from './measuring/intensities';
import { TableBuilder } from './measuring/table-builder';
import { parallelTask, type Log } from './protocol/declare';
import {
  channelChoice,
  chooseChannel,
  isChosen,
  type ChannelChoice
} from './shared/channel-choice';
import { inputLabel, outputName, overwrite } from './shared/names';

type Measured = Channel & { volume: Volume };

/** The chosen channels of the well's other rounds, which must lie on the same pixels. */
async function channelsOfOtherRounds(
  { image, level, settings, cache }: Scope,
  choices: ChannelChoice[]
): Promise<Measured[]> {
  const channels: Measured[] = [];
  for (const other of await imagesOfWell(dirname(locationOf(image)))) {
    if (locationOf(other) === locationOf(image)) continue;
    const own = await openLevel(other, settings.level);
    if ((['t', ...SPACE_AXES] as const).some((axis) => own.size[axis] !== level.size[axis]))
      throw new Error(
        `${locationOf(other)} has another size than ${locationOf(image)}. Register the rounds before measuring them together.`
      );
    const chosen = other.channels.filter(
      (channel) => choices.length === 0 || choices.some((choice) => isChosen(channel, choice))
    );
    channels.push(...chosen.map((channel) => ({ ...channel, volume: volumeOfLevel(own, cache) })));
  }
  return channels;
}

async function addShapes(
  table: TableBuilder,
  found: LabelObjects,
  objects: LabelledObject[],
  settings: ShapeSettings,
  unit: string,
  progress: Log['progress']
): Promise<void> {
  const features = shapeFeatures(settings);
  const rows = new Map(objects.map(({ id }, row) => [id, row]));
  const columns = features.map(() => objects.map(() => NaN));
  let done = 0;
  for (const [{ id, pixels }, body] of found.bodies()) {
    const row = rows.get(id);
    if (row === undefined) continue;
    const shape = measureShape(body, pixels, settings);
    features.forEach(([name], i) => (columns[i][row] = shape[name] ?? NaN));
    await progress(++done / objects.length);
  }
  const units = {
    size: unit + (settings.isFlat ? '²' : '³'),
    length: unit,
    angle: 'rad',
    count: undefined,
    ratio: undefined
  };
  features.forEach(([name, quantity], i) =>
    table.add(name, quantity === 'count' ? 'integer' : 'float', columns[i], units[quantity])
  );
}

function addPlaces(
  table: TableBuilder,
  objects: LabelledObject[],
  { spacing, isFlat, unit }: Scope
): void {
  const axes = SPACE_AXES.slice(0, isFlat ? 2 : 3);
  const places = { centroid: 'centre', bbox_min: 'first', bbox_max: 'last' } as const;
  for (const [name, place] of Object.entries(places)) {
    for (const axis of axes) {
      const values = objects.map(
        (object) => (object[axis][place] + (place === 'last' ? 1 : 0)) * spacing[axis]
      );
      table.add(`${name}_${axis}`, 'float', values, unit);
    }
  }
}

export const measureObjects = parallelTask({
  name: 'Measure objects',
  category: 'Measurement',
  tags: ['Intensity', 'Morphology', '2D', '3D'],
  docs: 'Measures the size, shape, position and intensities of every labelled object. Press Measurements under the image to explore and export them.',

  creates: [{ kind: 'table', names: ['{output_table}', '{label}_features'] }],
  args: {
    label: inputLabel('nuclei', 'The label image to measure.'),
    output_table: outputName.optional().meta({
      title: 'Table name',
      description: 'Leave it empty to name the table after the objects, as in nuclei_features.'
    }),
    channels: z
      .array(channelChoice.meta({ title: 'Channel' }))
      .default([])
      .meta({ title: 'Channels', description: 'Leave it empty to measure every channel.' }),
    parent_label: z.string().trim().min(1).optional().meta({
      title: 'Parent objects',
      description: 'Records which of these each object lies in, such as the cell of each spot.',
      'x-widget': 'label'
    }),
    convex_hull: z.boolean().default(false).meta({
      title: 'Convex hull',
      description: 'Adds the convex and filled areas, solidity and extent.'
    }),
    all_rounds: z.boolean().default(false).meta({
      title: 'Include the other rounds',
      description:
        'Measures these objects in the channels of every round of the well. Register the rounds first.',
      'x-advanced': true
    }),
    ...scopeSettings,
    overwrite
  },

  async run(url, args, log) {
    const image = await Image.open(storeAt(url));
    const label = await labelOrSkip(image, args.label, log);
    const parent =
      label && args.parent_label ? await labelOrSkip(image, args.parent_label, log) : undefined;
    const scope =
      label && !parent === !args.parent_label ? await Scope.open(image, args, log) : undefined;
    if (!label || !scope) return undefined;
    const others = args.all_rounds ? await channelsOfOtherRounds(scope, args.channels) : [];
    const own = await channelsOrSkip(
      image,
      args.channels,
      others.length > 0 ? { ...log, warn() {} } : log
    );
    const channels = [...own.map((channel) => ({ ...channel, volume: scope.volume })), ...others];
    if (channels.length === 0) return undefined;
    // Columns are named after channels, so each name must lead to one channel.
    for (const channel of channels) chooseChannel(channels, { label: channel.label });
    const name = args.output_table ?? `${args.label}_features`;
    await requireRoomForTable(image, name, args.overwrite);

    const table = new TableBuilder();
    const times = scope.level.size.t;
    for (let t = 0; t < times; t++) {
      const during = (stage: number) => (share: number) =>
        log.progress((t + (stage + share) / (channels.length + 1)) / times);
      const found = await LabelObjects.read(await scope.fitted(label), t);
      const areaOf = areasOfObjects(found, await scope.at(t));
      const objects = found.objects.filter(areaOf);
      table.add(
        'label',
        'integer',
        objects.map(({ id }) => id)
      );
      await addShapes(
        table,
        found,
        objects,
        { spacing: scope.spacing, isFlat: scope.isFlat, withHull: args.convex_hull },
        scope.unit,
        during(0)
      );
      addPlaces(table, objects, scope);
      for (const [i, { label, index, volume }] of channels.entries()) {
        const statistics = await intensitiesOf(found, volume, t, index, during(i + 1));
        for (const kind of STATISTICS)
          table.add(
            `intensity_${kind}-${label}`,
            'float',
            objects.map(({ id }) => statistics.get(id)?.[kind] ?? NaN)
          );
      }
      const parents =
        parent && found.parentsAmong(await LabelObjects.read(await scope.fitted(parent), t));
      if (parents)
        table.add(
          'parent_label',
          'integer',
          objects.map(({ id }) => parents.get(id) ?? 0)
        );
      table.add(
        'time_index',
        'integer',
        objects.map(() => t)
      );
      table.add(
        'region',
        'text',
        objects.map((object) => areaOf(object)?.name ?? '')
      );
    }
    const built = table.build();
    await addTable(image.group, name, built, {
      type: 'feature_table',
      label: args.label,
      units: table.units,
      provenance: log.provenance
    });
    log.info(`Measured ${countOf(built.index.values.length, 'object')} into the table "${name}".`);
    return undefined;
  }
});
