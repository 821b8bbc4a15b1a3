import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import type { Body } from '$lib/imaging/objects/body';
import { ID, relabelled, runsOfLabels, type Runs } from '$lib/imaging/objects/runs';
import {
  placedRuns,
  splitByDistance,
  splitByNearest,
  typicalSize,
  type SizeClass
} from '$lib/imaging/objects/splitting';
import {
  boxAt,
  perAxis,
  sizeOf,
  voxelsIn,
  wholeBox,
  widened,
  type PerAxis
} from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import type { Table } from '$lib/ngff/tables/table';
import { countOf } from '$lib/text/wording';
import { createsLabel, LabelCanvas } from './analysis/label-canvas';
import { LabelObjects } from './analysis/label-objects';
import { labelOrSkip, requireTable } from './analysis/lookups';
import { areasOfObjects } from './analysis/membership';
import { patchOf, planesOf } from './analysis/reading';
import { Scope, scopeSettings } from './analysis/scope';
import { parallelTask } from './protocol/declare';
import { fromImage } from './protocol/outlook';
import { groupBy } from './shared/group-by';
import { inputLabel, labelName, overwrite, SIZE_UNIT } from './shared/names';

/** Of the box around one object. A larger one is a sheet of cells, and is left whole. */
const MOST_VOXELS = 2 ** 25;
/** Of the typical object, without size classes. In a crowded image the typical object is itself a clump. */
const LEAST_PART = 0.1;

const sizeClass = z
  .strictObject({
    from_size: z.number().min(0).meta({ title: 'Objects from', 'x-unit': SIZE_UNIT }),
    core_depth: z.number().positive().optional().meta({
      title: 'Depth of a core',
      description:
        'Each patch that lies this far inside becomes an object. Leave it empty to cut at every waist.',
      'x-unit': 'µm'
    }),
    min_part: z.number().min(0).default(0).meta({
      title: 'Smallest part',
      description: 'A smaller one stays with its neighbour.',
      'x-unit': SIZE_UNIT
    })
  })
  .meta({ title: 'Size class' });

/** An object's runs in each plane, with the numbers of its parts for ids. */
interface Division {
  count: number;
  runsIn(z: number): Runs;
}

const undivided = (body: Body): Division => ({ count: 1, runsIn: (z) => placedRuns(body, z, 1) });

function byDistance(body: Body, { level, spacing }: Scope, sizes: SizeClass): Division {
  const { box } = body;
  // The border of the image is no edge of the object.
  const around = widened(box, { x: 1, y: 1, z: 1 }, wholeBox(level.size));
  const { parts, count } = splitByDistance(
    body,
    boxAt(
      perAxis((axis) => around[axis] - box[axis]),
      sizeOf(around)
    ),
    spacing,
    sizes
  );
  return { count, runsIn: (z) => runsOfLabels(patchOf(parts, around, z)) };
}

/** The points of one time point, in pixels, by the object that each lies in. */
function pointsByObject(
  table: Table,
  name: string,
  found: LabelObjects,
  t: number,
  { spacing, isFlat }: Scope
): Map<number | undefined, PerAxis[]> {
  const column = (wanted: string): ArrayLike<unknown> | undefined =>
    table.columns.find((each) => each.name === wanted)?.values;
  const lacking = ['x', 'y', ...(isFlat ? [] : ['z'])].find((axis) => !column(`centroid_${axis}`));
  if (lacking)
    throw new Error(
      `The table "${name}" has no column centroid_${lacking}. Use one from "Detect spots" or "Measure objects".`
    );
  const [times, places] = [
    column('time_index'),
    {
      x: column('centroid_x'),
      y: column('centroid_y'),
      z: isFlat ? undefined : column('centroid_z')
    }
  ];
  const points = Array.from(table.index.values as ArrayLike<unknown>, (_, row) => row)
    .filter((row) => !times || Number(times[row]) === t)
    .map((row) => perAxis((axis) => Number(places[axis]?.[row] ?? 0) / spacing[axis]));
  return groupBy(
    points,
    ({ x, y, z }) =>
      found.within(Math.round(z), { x: Math.round(x), y: Math.round(y), width: 1, height: 1 })[ID]
  );
}

export const splitTouchingObjects = parallelTask({
  name: 'Split touching objects',
  category: 'Segmentation',
  tags: ['Watershed', '2D', '3D'],
  docs: 'Cuts clumps of round objects apart at their waists, or between given centres. It writes a new label image.',
  creates: createsLabel('output_label'),

  args: {
    label: inputLabel('objects', 'The label image with the clumps.'),
    output_label: labelName('split_objects'),
    size_classes: z.array(sizeClass).default([]).meta({
      title: 'Size classes',
      description:
        'An object is treated by the largest class that it reaches, and left whole below them all. Without any, every object is cut at its waists.'
    }),
    centroids_table: z.string().trim().min(1).optional().meta({
      title: 'Or split between centres',
      description:
        'A table from "Detect spots" or "Measure objects". Each pixel of an object goes to the nearest centre inside it.',
      'x-widget': 'table'
    }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ size_classes, centroids_table }) =>
    size_classes.length > 0 || centroids_table ? {} : fromImage('the typical size'),

  async run(url, args, log) {
    if (args.centroids_table && args.size_classes.length > 0)
      throw new Error('Give either size classes or a table of centres, not both.');
    const image = await Image.open(storeAt(url));
    const label = await labelOrSkip(image, args.label, log);
    const scope = label && (await Scope.open(image, args, log, label));
    if (!scope) return undefined;
    const canvas = await LabelCanvas.start(scope, args.output_label, args.overwrite, [args.label]);
    const centres = args.centroids_table
      ? await requireTable(image, args.centroids_table, false)
      : undefined;
    const given = args.size_classes
      .map(({ from_size, core_depth, min_part }) => ({
        from: from_size / scope.pixelMeasure - 1e-6,
        coreDepth: core_depth,
        leastPart: min_part / scope.pixelMeasure
      }))
      .sort((a, b) => b.from - a.from);

    let [before, tooLarge] = [0, 0];
    const times = scope.level.size.t;
    for (let t = 0; t < times; t++) {
      const found = await LabelObjects.read(scope.volume, t);
      const { objects } = found;
      const areaOf = areasOfObjects(found, await scope.at(t));
      const leastPart = LEAST_PART * typicalSize(objects);
      const classes: SizeClass[] = given.length > 0 ? given : [{ from: 2 * leastPart, leastPart }];
      const points =
        centres && pointsByObject(centres, String(args.centroids_table), found, t, scope);
      let done = 0;
      for (const [object, body] of found.bodies()) {
        const own = areaOf(object) && points?.get(object.id);
        const sizes =
          areaOf(object) && !points ? classes.find(({ from }) => object.pixels >= from) : undefined;
        let division = undivided(body);
        if (own)
          division = {
            count: own.length,
            runsIn: (z) => splitByNearest(placedRuns(body, z, 1), z, own, scope.spacing)
          };
        else if (sizes && voxelsIn(body.box) > MOST_VOXELS) tooLarge++;
        else if (sizes) division = byDistance(body, scope, sizes);
        const first = canvas.reserve(division.count);
        for (const z of planesOf(body.box))
          canvas.add(
            t,
            z,
            relabelled(division.runsIn(z), (part) => first + part)
          );
        await log.progress((t + ++done / objects.length) / times);
      }
      before += objects.length;
    }
    if (tooLarge > 0)
      log.warn(
        `${countOf(tooLarge, 'object')} spanned too many pixels to split. Choose a coarser resolution level.`
      );
    log.info(`Split ${countOf(before, 'object')} into ${canvas.count}.`);
    await canvas.save(log);
    return undefined;
  }
});
