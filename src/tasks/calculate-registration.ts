import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { SPACE_AXES, type PerAxis } from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import type { Region } from '$lib/ngff/tables/regions';
import { quoteAll } from '$lib/text/wording';
import { channelIfHere } from './analysis/lookups';
import { parallelTask } from './protocol/declare';
import { findShift } from './registration/find-shift';
import { referenceAcquisition, referenceOf, regionTableSetting } from './registration/rounds';
import { RoundRegions, withColumns, withoutTranslations } from './registration/translations';
import { channelChoice, describeChoice, isChosen } from './shared/channel-choice';

/** The same cells in two rounds correlate far better than this. */
const DOUBTFUL = 0.3;

const quantile = z.number().min(0).max(1);

export const calculateRegistration = parallelTask({
  name: 'Calculate registration',
  category: 'Registration',
  tags: ['Multiplexing', 'Phase correlation', '2D', '3D'],
  docs: 'The first of three steps that align the rounds of a multiplexed plate. It finds how far each field is shifted against the reference round, and notes that in the table of regions.',
  inputTypes: { registered: false },
  creates: [{ kind: 'table', names: ['{roi_table}'] }],

  args: {
    channel: channelChoice.meta({
      title: 'Channel',
      description: 'One that shows the same thing in every round, such as DAPI.'
    }),
    reference_acquisition: referenceAcquisition,
    roi_table: regionTableSetting('FOV_ROI_table', 'Each gets a shift of its own.'),
    level: z.int().min(0).optional().meta({
      title: 'Resolution level',
      description:
        'The shift is then a whole number of its pixels. Leave it empty to search coarsely, and refine at full size.',
      'x-advanced': true
    }),
    time_point: z.int().min(0).default(0).meta({
      title: 'Time point',
      description: 'The one to compare, counted from 0.',
      'x-advanced': true
    }),
    lower_quantile: quantile.default(0).meta({ title: 'Black at quantile', 'x-advanced': true }),
    upper_quantile: quantile.default(0.99).meta({
      title: 'White at quantile',
      description: 'Clipping keeps bright dirt from deciding.',
      'x-advanced': true
    })
  },

  async run(url, args, log) {
    if (args.lower_quantile >= args.upper_quantile)
      throw new Error('The quantile for black must be below that for white.');
    const referenceUrl = await referenceOf(url, args.reference_acquisition);
    const [image, reference] = await Promise.all(
      [url, referenceUrl].map((each) => Image.open(storeAt(each)))
    );
    const [here, there] = [
      await channelIfHere(image, args.channel),
      await channelIfHere(reference, args.channel)
    ];
    // A name such as DAPI_0 is that of one round, and stands for its wavelength in the others.
    const twin = { wavelength_id: (there ?? here)?.wavelengthId };
    const [moving, fixed] = [
      here ?? image.channels.find((each) => isChosen(each, twin)),
      there ?? reference.channels.find((each) => isChosen(each, twin))
    ];

    const own = await RoundRegions.read(image, args.roi_table);
    if (url === referenceUrl || !moving || !fixed) {
      // Shifts from an earlier run, with another reference or channel, no longer hold.
      if (own.hasTranslations) await own.save(own.name, withoutTranslations(own.table), log);
      if (url === referenceUrl) log.info('This is the reference round.');
      else
        log.warn(
          `Skipped, since ${moving ? 'the reference round' : 'this round'} has no channel ${describeChoice(args.channel)}.`
        );
      return undefined;
    }
    const anchors = await RoundRegions.read(reference, args.roi_table);
    own.requireSameRegions(anchors);
    const shifts: PerAxis[] = [];
    const doubtful: string[] = [];
    for (const [name, region] of own.regions) {
      const anchor = {
        image: reference,
        c: fixed.index,
        region: anchors.regions.get(name) as Region
      };
      const { shift, similarity } = await findShift(
        [anchor, { image, c: moving.index, region }],
        args
      );
      shifts.push(shift);
      if (!(similarity >= DOUBTFUL)) doubtful.push(name);
      const distances = SPACE_AXES.map(
        (axis) => `${Number(shift[axis].toPrecision(6))} in ${axis}`
      ).join(', ');
      log.info(
        `"${name}" moves by ${distances}. The rounds then correlate by ${similarity.toFixed(2)}.`
      );
      await log.progress(shifts.length / own.regions.size);
    }
    if (doubtful.length > 0)
      log.warn(
        `In ${quoteAll(doubtful)} the rounds hardly look alike, so the shift may be wrong. Check that the channel shows the same cells.`
      );
    const columns = Object.fromEntries(
      SPACE_AXES.map((axis) => [`translation_${axis}`, shifts.map((shift) => shift[axis] + 0)])
    );
    await own.save(own.name, withColumns(own.table, columns), log);
    return undefined;
  }
});
