import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { segmentNuclei as segmentPlane, type NucleiOptions } from '$lib/imaging/nuclei/segment';
import { segmentNucleiInStack } from '$lib/imaging/nuclei/stack';
import { Census } from '$lib/imaging/objects/census';
import { relabelled, runsOfLabels, runsWithin } from '$lib/imaging/objects/runs';
import { blocksOf, holdsPoint, perAxis, type Block } from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import { createsLabel, LabelCanvas } from './analysis/label-canvas';
import { channelOrSkip } from './analysis/lookups';
import { estimateDiameter } from './analysis/nucleus-size';
import { patchOf, planesOf, readStack } from './analysis/reading';
import { ownedBy, Scope, scopeSettings, type Area, type Moment } from './analysis/scope';
import { parallelTask } from './protocol/declare';
import { fromImage } from './protocol/outlook';
import { channelChoice } from './shared/channel-choice';
import { labelName, overwrite } from './shared/names';

const share = z.number().min(0).max(1).default(0.5);

const BLOCK_VOXELS = { flat: 2 ** 24, deep: 2 ** 23 };
/** In diameters. A nucleus on the edge of a block is then seen whole, and so is the background around it. */
const MARGIN = { flat: 4, deep: 2 };
/** In pixels. */
const LEAST_DIAMETER = 2;
const MOST_LOGGED = 20;

/** Adds the nuclei whose centres are in the block's core, and that lie mostly inside the mask. */
async function segmentBlock(
  scope: Scope,
  c: number,
  [area, moment]: [Area, Moment],
  { core, reach }: Block,
  options: NucleiOptions & { diameter: number },
  canvas: LabelCanvas
): Promise<void> {
  const stack = await readStack(scope.volume, area.t, c, reach);
  const { labels, count } =
    stack.depth > 1
      ? segmentNucleiInStack(stack, scope.spacing, options)
      : segmentPlane(stack, options);
  const [whole, inside] = [new Census(), new Census()];
  const planes = planesOf(reach).map((z) => {
    const [runs, window] = [
      runsOfLabels(patchOf({ ...labels, depth: reach.depth }, reach, z)),
      moment.window(area, z, reach)
    ];
    const kept = window ? runsWithin(runs, window) : runs;
    whole.add(runs, z);
    inside.add(kept, z);
    return { z, kept };
  });
  const ids = new Uint32Array(count + 1);
  for (const { id, centre, pixels } of whole.objects) {
    if (holdsPoint(core, centre) && 2 * (inside.byId.get(id)?.pixels ?? 0) > pixels)
      ids[id] = canvas.reserve(1) + 1;
  }
  for (const { z, kept } of planes)
    canvas.add(
      area.t,
      z,
      ownedBy(
        area,
        z,
        relabelled(kept, (id) => ids[id])
      )
    );
}

export const segmentNuclei = parallelTask({
  name: 'Segment nuclei',
  category: 'Segmentation',
  tags: ['Nuclei', 'Watershed', '2D', '3D'],
  docs: 'Finds the nuclei in one channel, in a plane or a z stack, and splits those that touch. It writes a label image, and a table of the box around each nucleus.',
  creates: createsLabel('output_label'),

  args: {
    channel: channelChoice.meta({
      title: 'Channel',
      description: 'The nuclear stain, such as DAPI or Hoechst.'
    }),
    output_label: labelName('nuclei'),
    diameter: z.number().positive().optional().meta({
      title: 'Typical diameter',
      description: 'Leave it empty to estimate it from each image.',
      'x-unit': 'µm'
    }),
    sensitivity: share.meta({
      title: 'Sensitivity',
      description: 'From 0 to 1. Raise it to find dimmer nuclei.'
    }),
    splitting: share.meta({
      title: 'Splitting',
      description: 'From 0 to 1. Raise it if neighbours merge, and lower it if nuclei break apart.'
    }),
    min_area: z.number().min(0).optional().meta({
      title: 'Smallest area',
      description: 'Smaller objects are dropped. Leave it empty to follow the typical nucleus.',
      'x-unit': 'µm²',
      'x-advanced': true
    }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ diameter, roi_table, mask }) =>
    !diameter && (mask || !roi_table) ? fromImage('the size of a nucleus') : {},

  async run(url, args, log) {
    const image = await Image.open(storeAt(url));
    const channel = await channelOrSkip(image, args.channel, log);
    const scope = channel && (await Scope.open(image, args, log));
    if (!channel || !scope) return undefined;
    const canvas = await LabelCanvas.start(scope, args.output_label, args.overwrite);
    const { spacing, isFlat } = scope;
    const pixel = Math.sqrt(spacing.x * spacing.y);
    if (args.diameter && args.diameter < LEAST_DIAMETER * pixel)
      throw new Error(
        `A diameter of ${args.diameter} ${scope.unit} is under ${LEAST_DIAMETER} pixels here. Raise it, or leave it empty to have it estimated.`
      );
    const kind = isFlat ? 'flat' : 'deep';
    const settings = {
      minArea: args.min_area && args.min_area / pixel ** 2,
      sensitivity: args.sensitivity,
      splitting: args.splitting
    };

    // A masking object has too few nuclei to tell their size, so all of a time point share one.
    const diameters = new Map<Area | Moment, number | undefined>();
    for await (const [area, moment, progress] of scope.areas(log.progress)) {
      const [owner, areas] = args.mask ? [moment, moment.areas] : [area, [area]];
      if (!diameters.has(owner)) {
        const found = args.diameter
          ? args.diameter / pixel
          : await estimateDiameter(scope, channel.index, areas);
        if (found && !args.diameter && diameters.size < MOST_LOGGED)
          log.info(
            `The nuclei in "${channel.label}" are about ${(found * pixel).toFixed(1)} ${scope.unit} wide.`
          );
        diameters.set(owner, found);
      }
      const diameter = diameters.get(owner);
      if (!diameter) continue;
      const margin = perAxis((axis) =>
        Math.ceil((MARGIN[kind] * diameter * pixel) / spacing[axis])
      );
      const blocks = blocksOf(area.box, margin, BLOCK_VOXELS[kind]);
      for (const [index, block] of blocks.entries()) {
        await segmentBlock(
          scope,
          channel.index,
          [area, moment],
          block,
          { ...settings, diameter },
          canvas
        );
        await progress((index + 1) / blocks.length);
      }
    }
    await canvas.save(log);
    return undefined;
  }
});
