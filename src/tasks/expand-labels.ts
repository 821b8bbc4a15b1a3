import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { nearestSeeds } from '$lib/imaging/nearest';
import { paintRuns, runsOfLabels, runsWithin } from '$lib/imaging/objects/runs';
import { blocksOf, perAxis, type Box, type Stack } from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import { createsLabel, LabelCanvas } from './analysis/label-canvas';
import { labelOrSkip } from './analysis/lookups';
import { patchOf, planesOf, readStack } from './analysis/reading';
import { ownedBy, Scope, scopeSettings, type Area, type Moment } from './analysis/scope';
import { parallelTask } from './protocol/declare';
import { inputLabel, labelName, outputName, overwrite } from './shared/names';

const BLOCK_VOXELS = 2 ** 23;
/** Distances are 32-bit floats, and one that equals the limit is within it. */
const ROUNDING = 1 + 1e-6;

/** Only what lies inside the area's mask may grow in it. */
async function seedsIn(
  scope: Scope,
  area: Area,
  moment: Moment,
  box: Box
): Promise<Stack<Uint32Array>> {
  const stack = await readStack(scope.volume, area.t, 0, box);
  const seeds = { ...stack, data: new Uint32Array(stack.data.length) };
  for (const z of planesOf(box))
    paintRuns(
      runsWithin(runsOfLabels(patchOf(stack, box, z)), moment.pixelsOf(area, z, box)),
      patchOf(seeds, box, z)
    );
  return seeds;
}

export const expandLabels = parallelTask({
  name: 'Expand labels',
  category: 'Segmentation',
  tags: ['Cells', 'Cytoplasm', '2D', '3D'],
  docs: 'Grows each nucleus into a cell, until it meets its neighbours, and keeps the ring of cytoplasm as a second label image. Each cell and ring has the id of its nucleus.',
  creates: [...createsLabel('output_label'), ...createsLabel('ring_label')],

  args: {
    label: inputLabel('nuclei', 'The label image to grow from.'),
    distance: z
      .number()
      .positive()
      .default(5)
      .meta({ title: 'Distance', description: 'How far each object grows.', 'x-unit': 'µm' }),
    output_label: labelName('cells'),
    rings: z.boolean().default(true).meta({ title: 'Also write the rings' }),
    ring_label: outputName
      .default('cytoplasm')
      .meta({ title: 'Name of the rings', 'x-advanced': true }),
    ring_gap: z.number().min(0).default(0).meta({
      title: 'Gap before the ring',
      description: 'Keeps light from the nucleus out of the ring.',
      'x-unit': 'µm',
      'x-advanced': true
    }),
    ...scopeSettings,
    overwrite
  },

  async run(url, args, log) {
    const { distance, ring_gap } = args;
    if (args.rings && ring_gap >= distance)
      throw new Error(
        `A gap of ${ring_gap} leaves no ring within a distance of ${distance}. Make the gap smaller.`
      );
    if (args.rings && args.ring_label === args.output_label)
      throw new Error(
        `The cells and the rings are both named "${args.ring_label}". Change one of them.`
      );
    const image = await Image.open(storeAt(url));
    const label = await labelOrSkip(image, args.label, log);
    const scope = label && (await Scope.open(image, args, log, label));
    if (!scope) return undefined;
    const start = (name: string): Promise<LabelCanvas> =>
      LabelCanvas.start(scope, name, args.overwrite, [args.label]);
    // Each output holds what is further from the objects than its first number.
    const outputs: [number, LabelCanvas][] = [[-1, await start(args.output_label)]];
    if (args.rings) outputs.push([ROUNDING * ring_gap ** 2, await start(args.ring_label)]);
    const margin = perAxis((axis) => Math.ceil(distance / scope.spacing[axis]));
    const limit = ROUNDING * distance ** 2;
    if (distance < scope.spacing.x)
      log.warn(
        `The distance is less than a pixel of ${scope.spacing.x} ${scope.unit}, so nothing grows.`
      );

    for await (const [area, moment, progress] of scope.areas(log.progress)) {
      const blocks = blocksOf(area.box, margin, BLOCK_VOXELS);
      for (const [index, { core, reach }] of blocks.entries()) {
        const seeds = await seedsIn(scope, area, moment, reach);
        const { owner, squared } = nearestSeeds(seeds, scope.spacing);
        for (const [beyond, canvas] of outputs) {
          for (let i = 0; i < owner.length; i++)
            if (squared[i] > limit || squared[i] <= beyond) owner[i] = 0;
          for (const z of planesOf(core)) {
            const grown = runsOfLabels(patchOf({ ...seeds, data: owner }, reach, z));
            canvas.add(
              area.t,
              z,
              ownedBy(area, z, runsWithin(grown, moment.pixelsOf(area, z, core)))
            );
          }
        }
        await progress((index + 1) / blocks.length);
      }
    }
    for (const [, canvas] of outputs) await canvas.save(log);
    return undefined;
  }
});
