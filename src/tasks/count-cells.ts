import { z } from 'zod';
import { addTable } from '$lib/disk/image-parts';
import { storeAt } from '$lib/disk/open-store';
import { cellsIn } from '$lib/imaging/objects/counting';
import { diameterOf } from '$lib/imaging/objects/shape';
import { typicalSize } from '$lib/imaging/objects/splitting';
import { quantile } from '$lib/imaging/quantile';
import { Image } from '$lib/ngff/image';
import { UNNAMED_INDEX } from '$lib/ngff/tables/table';
import { LabelObjects } from './analysis/label-objects';
import { channelOrSkip, labelOrSkip } from './analysis/lookups';
import { areasOfObjects } from './analysis/membership';
import { requireRoomForTable } from './analysis/result-table';
import { Scope, scopeSettings, type Area } from './analysis/scope';
import { Slices } from './analysis/slices';
import { TableBuilder } from './measuring/table-builder';
import { parallelTask, type Log } from './protocol/declare';
import { fromImage } from './protocol/outlook';
import { discriminatorOf, variant } from './protocol/variants';
import { channelChoice } from './shared/channel-choice';
import { groupBy } from './shared/group-by';
import { inputLabel, outputName, overwrite, SIZE_UNIT } from './shared/names';

/** In typical cells. Single cells vary up to about this size. */
const USUAL_CLUSTER = 1.5;
/** Of the typical size by pixels. Smaller objects are not asked when the size of a cell is estimated. */
const SPECK = 0.1;

const byObjects = variant('objects', 'By objects', {
  label: inputLabel('nuclei', 'The label image to count.'),
  min_size: z.number().min(0).default(0).meta({ title: 'Leave out up to', 'x-unit': SIZE_UNIT }),
  correct_clusters: z
    .boolean()
    .default(true)
    .meta({ title: 'Count large objects as several cells' }),
  correct_border: z.boolean().default(true).meta({ title: 'Count cut objects as part of a cell' }),
  cell_size: z.number().positive().optional().meta({
    title: 'Size of one cell',
    description: 'Leave it empty for the median of each image.',
    'x-unit': SIZE_UNIT
  }),
  cluster_size: z.number().positive().optional().meta({
    title: 'Clusters from',
    description:
      'Each cell’s size beyond this counts as one more. Leave it empty for one and a half cells.',
    'x-unit': SIZE_UNIT,
    'x-advanced': true
  }),
  border_distance: z.number().positive().optional().meta({
    title: 'Whole from',
    description:
      'A cut object counts fully if its centre is this far from the border. Leave it empty for the radius of a cell.',
    'x-unit': 'µm',
    'x-advanced': true
  })
});

const byIntensity = variant('intensity', 'By summed intensity', {
  channel: channelChoice.meta({ title: 'Channel' }),
  intensity_per_cell: z.number().positive().meta({
    title: 'Intensity of one cell',
    description:
      'Its summed intensity at full resolution, such as the median of intensity_sum from "Measure objects".'
  }),
  threshold: z
    .number()
    .default(0)
    .meta({ title: 'Threshold', description: 'Dimmer pixels are left out of the sum.' })
});

const METHODS = [byObjects, byIntensity] as const;

/** `basis` is what was counted or summed. */
interface Count {
  area: Area;
  cells: number;
  basis: number;
}

async function countObjects(
  scope: Scope,
  settings: z.infer<typeof byObjects>,
  log: Log
): Promise<Count[]> {
  const { pixelMeasure, isFlat, spacing, level } = scope;
  const counts: Count[] = [];
  for (let t = 0; t < level.size.t; t++) {
    const [found, moment] = [await LabelObjects.read(scope.volume, t), await scope.at(t)];
    const debris = ((1 + 1e-9) * settings.min_size) / pixelMeasure;
    const objects = found.objects.filter(({ pixels }) => pixels > debris);
    const speck = SPECK * typicalSize(objects);
    const median = quantile(
      objects.map(({ pixels }) => pixels).filter((pixels) => pixels >= speck),
      0.5
    );
    const cell = settings.cell_size ? settings.cell_size / pixelMeasure : median;
    const cluster = settings.cluster_size
      ? settings.cluster_size / pixelMeasure
      : USUAL_CLUSTER * cell;
    const distance = settings.border_distance ?? diameterOf(cell * pixelMeasure, isFlat) / 2;
    const rules = {
      debris,
      cell,
      cluster: settings.correct_clusters ? cluster : Infinity,
      borderDistance: settings.correct_border ? distance : 0
    };
    const byArea = groupBy(objects, areasOfObjects(found, moment));
    for (const area of moment.areas) {
      const own = byArea.get(area) ?? [];
      const cells = own.reduce(
        (sum, object) => sum + cellsIn(object, moment.mask ? undefined : area.box, spacing, rules),
        0
      );
      counts.push({ area, cells, basis: own.length });
    }
    await log.progress((t + 1) / level.size.t);
  }
  return counts;
}

async function sumIntensity(
  scope: Scope,
  c: number,
  { threshold, intensity_per_cell }: z.infer<typeof byIntensity>,
  log: Log
): Promise<Count[]> {
  // A coarser pixel is the mean of several.
  const [fine, own] = [scope.image.finest, scope.level].map(
    ({ pixelSize: { x, y, z } }) => x * y * z
  );
  const counts: Count[] = [];
  for await (const [area, moment] of scope.areas(log.progress)) {
    let sum = 0;
    await new Slices(scope.volume, c, area, moment).scan((values) => {
      let part = 0;
      for (let i = 0; i < values.length; i++) if (values[i] >= threshold) part += values[i];
      sum += (part * own) / fine;
    });
    counts.push({ area, cells: sum / intensity_per_cell, basis: sum });
  }
  return counts;
}

export const countCells = parallelTask({
  name: 'Count cells',
  category: 'Measurement',
  tags: ['Count', '2D', '3D'],
  docs: 'Estimates the number of cells in each image, region or masking object, also where they cannot all be told apart. The total appears in the dataset’s list of images.',
  creates: [{ kind: 'table', names: ['{output_table}'] }],

  args: {
    method: z
      .discriminatedUnion('type', METHODS)
      .prefault({ type: 'objects' })
      .meta({ title: 'Method', discriminator: discriminatorOf(METHODS) }),
    output_table: outputName.default('cell_count').meta({ title: 'Table name' }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ method }) =>
    method.type === 'objects' && !method.cell_size ? fromImage('the size of a cell') : {},

  async run(url, { method, output_table: name, ...args }, log) {
    const image = await Image.open(storeAt(url));
    const label =
      method.type === 'objects' ? await labelOrSkip(image, method.label, log) : undefined;
    const channel =
      method.type === 'intensity' ? await channelOrSkip(image, method.channel, log) : undefined;
    const scope = (label ?? channel) && (await Scope.open(image, args, log, label));
    if (!scope) return undefined;
    await requireRoomForTable(image, name, args.overwrite);
    const counts = await (method.type === 'objects'
      ? countObjects(scope, method, log)
      : sumIntensity(scope, Number(channel?.index), method, log));

    // The counts in masks are measurements of the masks' objects, which the viewer can show.
    const parent = args.roi_table ? undefined : args.mask;
    const table = new TableBuilder();
    if (parent)
      table.add(
        'label',
        'integer',
        counts.map(({ area }) => area.maskId ?? 0)
      );
    else table.add(UNNAMED_INDEX, 'integer', [...counts.keys()]);
    table.add(
      'region',
      'text',
      counts.map(({ area }) => area.name)
    );
    if (scope.level.size.t > 1)
      table.add(
        'time_index',
        'integer',
        counts.map(({ area }) => area.t)
      );
    table.add(
      'cell_count',
      'float',
      counts.map(({ cells }) => cells)
    );
    table.add(
      label ? 'object_count' : 'intensity_sum',
      label ? 'integer' : 'float',
      counts.map(({ basis }) => basis)
    );
    await addTable(image.group, name, table.build(), {
      ...(parent
        ? { type: 'feature_table', label: parent }
        : { type: 'generic_table', backend: 'csv' }),
      provenance: log.provenance
    });

    const total = Number(
      counts.reduce((sum, { area, cells }) => sum + (area.t === 0 ? cells : 0), 0).toFixed(1)
    );
    log.info(
      `Counted ${total} cells${scope.level.size.t > 1 ? ' at the first time point' : ''}, into the table "${name}".`
    );
    return {
      zarr_url: url,
      attributes: ['plate', 'well', 'acquisition', 'image'].includes(name) ? {} : { [name]: total }
    };
  }
});
