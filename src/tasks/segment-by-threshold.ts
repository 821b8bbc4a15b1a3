import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { histogramOf, otsuThreshold } from '$lib/imaging/histogram';
import { Components } from '$lib/imaging/objects/components';
import { relabelled, runsAbove, runsWithin } from '$lib/imaging/objects/runs';
import { allocatePixels } from '$lib/imaging/pixel-type';
import { Image } from '$lib/ngff/image';
import { createsLabel, LabelCanvas } from './analysis/label-canvas';
import { channelOrSkip } from './analysis/lookups';
import { RunStore } from './analysis/run-store';
import { ownedBy, Scope, scopeSettings } from './analysis/scope';
import { Slices } from './analysis/slices';
import { parallelTask } from './protocol/declare';
import { fromImage } from './protocol/outlook';
import { channelChoice } from './shared/channel-choice';
import { labelName, overwrite, SIZE_UNIT } from './shared/names';

/** Sizes are multiples of a pixel's, which dividing must not put just below a whole number. */
const ROUNDING = 1 + 1e-9;
const MOST_LOGGED = 20;

export const segmentByThreshold = parallelTask({
  name: 'Segment by threshold',
  category: 'Segmentation',
  tags: ['Otsu', 'Threshold', '2D', '3D'],
  docs: 'Labels each connected patch of pixels that is brighter than a threshold. It suits organoids, colonies and objects that lie apart. For objects that touch, follow it with "Split touching objects".',
  creates: createsLabel('output_label'),

  args: {
    channel: channelChoice.meta({ title: 'Channel' }),
    output_label: labelName('objects'),
    threshold: z.number().optional().meta({
      title: 'Threshold',
      description: 'Leave it empty to have Otsu’s method choose it for each image or region.'
    }),
    smoothing: z.number().min(0).default(0).meta({
      title: 'Smoothing',
      description: 'The sigma of a Gaussian blur, which keeps noise from breaking objects up.',
      'x-unit': 'µm'
    }),
    min_size: z.number().min(0).default(0).meta({
      title: 'Drop up to',
      description: 'Objects of this size or less are dropped.',
      'x-unit': SIZE_UNIT
    }),
    max_size: z
      .number()
      .positive()
      .optional()
      .meta({ title: 'Drop above', 'x-unit': SIZE_UNIT, 'x-advanced': true }),
    smoothing_z: z.number().min(0).optional().meta({
      title: 'Smoothing along z',
      description: 'Leave it empty for the same as in the plane.',
      'x-unit': 'µm',
      'x-advanced': true
    }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ threshold, roi_table, mask }) =>
    threshold === undefined && !roi_table && !mask ? fromImage('the threshold') : {},

  async run(url, args, log) {
    const { smoothing, smoothing_z = smoothing, min_size, max_size = Infinity } = args;
    if (max_size <= min_size)
      throw new Error(
        `Dropping sizes up to ${min_size} and above ${max_size} leaves nothing. Change one of them.`
      );
    const image = await Image.open(storeAt(url));
    const channel = await channelOrSkip(image, args.channel, log);
    const scope = channel && (await Scope.open(image, args, log));
    if (!channel || !scope) return undefined;
    const canvas = await LabelCanvas.start(scope, args.output_label, args.overwrite);
    const { volume, spacing, isFlat, pixelMeasure } = scope;
    const sigma = {
      x: smoothing / spacing.x,
      y: smoothing / spacing.y,
      z: isFlat ? 0 : smoothing_z / spacing.z
    };
    const isSmoothed = Object.values(sigma).some(Boolean);
    if (sigma.x > volume.size.x || sigma.y > volume.size.y)
      throw new Error(
        `A smoothing of ${smoothing} ${scope.unit} is wider than the image. Choose less.`
      );
    const [least, most] = [min_size, max_size].map((size) => (ROUNDING * size) / pixelMeasure);

    let logged = 0;
    for await (const [area, moment, progress] of scope.areas(log.progress)) {
      const slices = new Slices(
        volume,
        channel.index,
        area,
        moment,
        isSmoothed ? sigma : undefined
      );
      const model = allocatePixels(isSmoothed ? 'float64' : volume.pixelType, 0);
      const threshold = args.threshold ?? otsuThreshold(await histogramOf(slices.scan, model));
      if (args.threshold === undefined && logged++ < MOST_LOGGED)
        log.info(`Otsu's threshold in "${area.name}" is ${Number(threshold.toPrecision(7))}.`);

      const [components, found] = [new Components(volume.size), new RunStore()];
      for await (const { z, patch, share } of slices.all(true)) {
        if (z === area.box.z) components.startBand();
        const [bright, window] = [runsAbove(patch, threshold), moment.window(area, z, patch)];
        const runs = window ? runsWithin(bright, window) : bright;
        components.add(runs, z, patch.y, patch.y + patch.height - 1);
        found.add(area.t, z, runs);
        await progress(share);
      }
      // Dropped objects keep their ids, as in Fractal.
      const { numbers, pixels } = components.finish();
      const before = canvas.reserve(pixels.length - 1);
      const ids = numbers.map((number) =>
        pixels[number] > least && pixels[number] <= most ? before + number : 0
      );
      for (const { z, runs } of found.all())
        canvas.add(
          area.t,
          z,
          ownedBy(
            area,
            z,
            relabelled(runs, (id) => ids[id])
          )
        );
    }
    await canvas.save(log);
    return undefined;
  }
});
