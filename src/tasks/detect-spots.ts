import { z } from 'zod';
import { addTable } from '$lib/disk/image-parts';
import { storeAt } from '$lib/disk/open-store';
import { ballRuns, neighboursOf } from '$lib/imaging/objects/balls';
import { runsWithin } from '$lib/imaging/objects/runs';
import {
  differenceOfGaussians,
  findSpots,
  noiseOf,
  sigmaForSpot,
  spotMargin,
  type Spot
} from '$lib/imaging/spots';
import {
  blocksOf,
  boxAt,
  holdsPoint,
  perAxis,
  SPACE_AXES,
  wholeBox,
  widened,
  type PerAxis
} from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import { createsLabel, LabelCanvas } from './analysis/label-canvas';
import { channelOrSkip } from './analysis/lookups';
import { planesOf, readStack } from './analysis/reading';
import { requireRoomForTable } from './analysis/result-table';
import { ownedBy, Scope, scopeSettings, type Area, type Moment } from './analysis/scope';
import { TableBuilder } from './measuring/table-builder';
import { parallelTask, type Log } from './protocol/declare';
import { fromImage } from './protocol/outlook';
import { channelChoice } from './shared/channel-choice';
import { labelName, overwrite } from './shared/names';

const BLOCK_VOXELS = 2 ** 23;
/** In pixels: a spot at the limit of resolution, as it is usually sampled. */
const USUAL_DIAMETER = 5;
/** A microscope blurs about this much more along z. */
const USUAL_ELONGATION = 2;

type Found = Spot & { intensity: number };

interface Search {
  c: number;
  sigma: PerAxis;
  threshold?: number;
  significance: number;
}

/** The image around an area is looked at too, so that its border makes no difference. */
async function spotsIn(
  scope: Scope,
  area: Area,
  moment: Moment,
  search: Search,
  progress: Log['progress']
): Promise<Found[]> {
  const margin = spotMargin(search.sigma);
  const blocks = blocksOf(area.box, margin, BLOCK_VOXELS);
  const found: Found[] = [];
  for (const [index, { core }] of blocks.entries()) {
    const reach = widened(core, margin, wholeBox(scope.level.size));
    const stack = await readStack(scope.volume, area.t, search.c, reach);
    const response = differenceOfGaussians(stack, search.sigma);
    const threshold = search.threshold ?? search.significance * noiseOf(response.data, stack.data);
    for (const spot of findSpots(response, threshold, scope.spacing)) {
      const place = perAxis((axis) => spot[axis] + reach[axis]);
      const { x, y, z } = perAxis((axis) => Math.round(place[axis]));
      if (!holdsPoint(core, place)) continue;
      const isInside =
        ownedBy(area, z, moment.pixelsOf(area, z, { x, y, width: 1, height: 1 })).length > 0;
      const intensity =
        stack.data[((z - reach.z) * reach.height + y - reach.y) * reach.width + x - reach.x];
      if (isInside) found.push({ ...spot, ...place, intensity });
    }
    await progress((index + 1) / blocks.length);
  }
  return found;
}

export const detectSpots = parallelTask({
  name: 'Detect spots',
  category: 'Segmentation',
  tags: ['Spots', 'Foci', 'FISH', '2D', '3D'],
  docs: 'Finds small bright spots, such as foci or single molecules, by a difference of Gaussians. It writes a table of their centres, and a label image with a dot for each.',
  creates: [
    ...createsLabel('output_label'),
    { kind: 'table', names: ['{output_label}_centroids'] }
  ],

  args: {
    channel: channelChoice.meta({ title: 'Channel' }),
    output_label: labelName('spots'),
    diameter: z.number().positive().optional().meta({
      title: 'Typical diameter',
      description: 'Leave it empty for five pixels.',
      'x-unit': 'µm'
    }),
    significance: z.number().min(1).max(100).default(6).meta({
      title: 'Times the noise',
      description: 'How far a spot must stand out. Lower it to find dimmer spots.'
    }),
    threshold: z.number().positive().optional().meta({
      title: 'Fixed threshold',
      description:
        'For the column "strength". It replaces the estimate of the noise, so that all wells are treated alike.',
      'x-advanced': true
    }),
    height: z.number().positive().optional().meta({
      title: 'Typical height',
      description: 'In a z stack. Leave it empty for twice the diameter.',
      'x-unit': 'µm',
      'x-advanced': true
    }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ threshold }) => (threshold ? {} : fromImage('the noise')),

  async run(url, args, log) {
    const image = await Image.open(storeAt(url));
    const channel = await channelOrSkip(image, args.channel, log);
    const scope = channel && (await Scope.open(image, args, log));
    if (!channel || !scope) return undefined;
    const canvas = await LabelCanvas.start(scope, args.output_label, args.overwrite);
    const name = `${args.output_label}_centroids`;
    await requireRoomForTable(image, name, args.overwrite);
    const { spacing, isFlat, level, unit } = scope;
    const { diameter = USUAL_DIAMETER * spacing.x, height = USUAL_ELONGATION * diameter } = args;
    const width = perAxis((axis) => (axis === 'z' ? height : diameter) / spacing[axis]);
    if (width.x < 1 || width.x > 200)
      throw new Error(
        `A diameter of ${diameter} ${unit} is ${width.x.toPrecision(3)} pixels here. Choose a diameter or a resolution level that makes it 1 to 200.`
      );
    const sigma = perAxis((axis) =>
      isFlat && axis === 'z' ? 0 : sigmaForSpot(width[axis], isFlat)
    );
    const radius = perAxis((axis) => width[axis] / 2);

    const rows: (Found & { id: number; area: Area })[] = [];
    for await (const [area, moment, progress] of scope.areas(log.progress)) {
      const spots = await spotsIn(
        scope,
        area,
        moment,
        { ...args, c: channel.index, sigma },
        progress
      );
      for (const [index, neighbours] of neighboursOf(spots, radius).entries()) {
        const [spot, id] = [spots[index], canvas.reserve(1) + 1];
        const middle = boxAt(
          perAxis((axis) => Math.round(spot[axis])),
          { x: 1, y: 1, z: 1 }
        );
        const box = widened(
          middle,
          perAxis((axis) => Math.floor(radius[axis])),
          area.box
        );
        for (const z of planesOf(box)) {
          const ball = ballRuns(spot, neighbours, radius, z, box, id);
          canvas.add(area.t, z, ownedBy(area, z, runsWithin(ball, moment.pixelsOf(area, z, box))));
        }
        rows.push({ ...spot, id, area });
      }
    }

    const table = new TableBuilder();
    table.add(
      'label',
      'integer',
      rows.map(({ id }) => id)
    );
    for (const axis of SPACE_AXES.slice(0, isFlat ? 2 : 3))
      table.add(
        `centroid_${axis}`,
        'float',
        rows.map((row) => row[axis] * spacing[axis]),
        unit
      );
    for (const column of ['strength', 'intensity'] as const)
      table.add(
        column,
        'float',
        rows.map((row) => row[column])
      );
    if (args.mask)
      table.add(
        'parent_label',
        'integer',
        rows.map(({ area }) => area.maskId ?? 0)
      );
    if (level.size.t > 1)
      table.add(
        'time_index',
        'integer',
        rows.map(({ area }) => area.t)
      );
    table.add(
      'region',
      'text',
      rows.map(({ area }) => area.name)
    );
    await canvas.save(log, [name]);
    await addTable(image.group, name, table.build(), {
      type: 'feature_table',
      label: args.output_label,
      units: table.units,
      provenance: log.provenance
    });
    return undefined;
  }
});
