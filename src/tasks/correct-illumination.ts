import { z } from 'zod';
import { resolveLocation } from '$lib/disk/locations';
import { storeAt } from '$lib/disk/open-store';
import { correctRow, ENOUGH_FIELDS } from '$lib/imaging/illumination';
import { RUN, START, STOP } from '$lib/imaging/objects/runs';
import { quantile } from '$lib/imaging/quantile';
import { partOfPlane } from '$lib/imaging/stack';
import { channelKey } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import type { Volume } from '$lib/ngff/volume';
import { layoutLike } from '$lib/ngff/write/pyramid-writer';
import { countOf } from '$lib/text/wording';
import { channelsLike, partsLike, publishDerived } from './analysis/derived-image';
import { locationOf } from './analysis/lookups';
import { levelSetting, ownedBy, Scope } from './analysis/scope';
import { estimateProfile } from './illumination/estimate';
import { backgroundImage, flatField, readProfileFile } from './illumination/profile-files';
import { compoundTask, type Log } from './protocol/declare';
import { channelChoice, describeChoice, isChosen, missingChannel } from './shared/channel-choice';
import { groupBy } from './shared/group-by';
import { overwrite } from './shared/names';
import { placeInPlate, type PlaceInPlate } from './shared/sibling-image';

const SUFFIX = 'illum_corr';

const file = z.string().trim().min(1).optional();

const profile = z
  .strictObject({
    channel: channelChoice.meta({ title: 'Channel' }),
    flat_field: file.meta({
      title: 'Flat-field image',
      description: 'A TIFF or PNG of an evenly lit field.',
      'x-widget': 'file'
    }),
    background_level: z.number().min(0).default(0).meta({
      title: 'Background level',
      description: 'What the camera reads in the dark, often about 100. It is subtracted first.'
    }),
    background: file.meta({
      title: 'Background image',
      description: 'A TIFF or PNG taken in the dark.',
      'x-widget': 'file',
      'x-advanced': true
    })
  })
  .meta({ title: 'Profile' });

const correction = profile.omit({ channel: true }).extend({
  c: z.int(),
  estimate: z.object({ degree: z.int(), coefficients: z.array(z.number()) }).optional()
});

type Profile = z.infer<typeof profile>;
type Correction = z.infer<typeof correction>;

const fieldSettings = {
  roi_table: z.string().trim().min(1).default('FOV_ROI_table').meta({
    title: 'Fields',
    description: 'The table that says where each field lies.',
    'x-widget': 'table',
    'x-advanced': true
  }),
  level: levelSetting,
  overwrite
};

/** The images of one round of one plate were lit alike. Each gets the corrections of the channels that it has. */
async function planRound(
  images: Image[],
  profiles: Profile[],
  table: string | undefined,
  log: Log
): Promise<Correction[][]> {
  const plans = images.map((): Correction[] => []);
  const channels = images.flatMap((image, at) =>
    image.channels.map((channel) => ({ image, at, channel, c: channel.index }))
  );
  for (const own of groupBy(channels, ({ channel }) => channelKey(channel)).values()) {
    const [{ channel }] = own;
    const [given, twin] = profiles.filter((each) => isChosen(channel, each.channel));
    if (twin)
      throw new Error(`The channel "${channel.label}" has two profiles. Remove one of them.`);
    const { flat_field, background, background_level = 0 } = given ?? {};
    let estimate;
    if (!flat_field && table) {
      const dark =
        background_level +
        (background ? quantile((await readProfileFile(background)).data, 0.5) : 0);
      const { model, fields } = await estimateProfile(own, table, dark);
      const from = `The illumination of "${channel.label}" was estimated from ${countOf(fields, 'field')}`;
      if (!model)
        log.warn(
          `"${channel.label}" is too dark to estimate its illumination, so that is left as it is.`
        );
      else if (fields < ENOUGH_FIELDS)
        log.warn(
          `${from} only, so the cells may have shaped it. A flat-field image would be better.`
        );
      else log.info(`${from}.`);
      estimate = model;
    }
    if (given || estimate)
      for (const { at, c } of own)
        plans[at].push({ c, flat_field, background, background_level, estimate });
    else if (!table) log.info(`"${channel.label}" has no profile, and is copied as it is.`);
  }
  return plans;
}

/** `clipped` gets the number of pixels that clip, by channel. */
function corrected(scope: Scope, corrections: Correction[], clipped: number[]): Volume {
  const { volume, level } = scope;
  return {
    ...volume,
    async paint(plane, target) {
      await volume.paint(plane, target);
      const { c, z } = plane;
      const own = corrections.find((each) => each.c === c);
      const moment = await scope.at(plane.t);
      for (const area of moment.areas) {
        const { box } = area;
        const part = partOfPlane(box, z, target);
        if (!own || !part) continue;
        const size = { width: box.width, height: box.height };
        const settings = {
          flat: await flatField(own.flat_field ?? own.estimate, size),
          dark: own.background ? await backgroundImage(own.background, size) : undefined,
          offset: own.background_level,
          highest: level.limits[1]
        };
        const runs = ownedBy(area, z, moment.pixelsOf(area, z, part));
        for (let at = 0; at < runs.length; at += RUN) {
          const y = runs[at];
          const x = runs[at + START];
          const inTarget = (y - target.y) * target.width + x - target.x;
          const inField = (y - box.y) * box.width + x - box.x;
          clipped[c] =
            (clipped[c] ?? 0) +
            correctRow(target.data, inTarget, inField, runs[at + STOP] - x, settings);
        }
      }
    }
  };
}

export const correctIllumination = compoundTask({
  name: 'Correct illumination',
  category: 'Image processing',
  tags: ['Flat field', 'Vignetting', 'Background', '2D', '3D'],
  docs: 'Evens out the light within each field, and writes a new plate that later steps work on. Without a flat-field image, the profile is estimated from the plate itself.',
  inputTypes: { illumination_corrected: false },
  outputTypes: { illumination_corrected: true },

  args: {
    profiles: z
      .array(profile)
      .default([])
      .meta({ title: 'Profiles', description: 'What is known of each channel.' }),
    estimate: z.boolean().default(true).meta({
      title: 'Estimate missing flat fields',
      description:
        'From up to 48 fields across the plate. Give the background level too, or the correction will be too weak.'
    }),
    ...fieldSettings
  },

  outlook: ({ estimate }) => ({
    suffix: SUFFIX,
    estimate: estimate ? { of: 'any missing flat field', from: 'plate' } : undefined
  }),

  imagePlan: z.object({ ...fieldSettings, corrections: z.array(correction) }),

  async plan({ urls }, { profiles: typed, estimate, ...settings }, log) {
    if (typed.length === 0 && !estimate)
      throw new Error(
        'There is nothing to correct with. Add a profile, or switch on "Estimate missing flat fields" (estimate).'
      );
    const profiles = typed.map(({ flat_field, background, ...rest }) => ({
      ...rest,
      flat_field: flat_field && resolveLocation(flat_field),
      background: background && resolveLocation(background)
    }));
    const placed: { image: Image; place: PlaceInPlate | undefined }[] = [];
    for (const url of urls)
      placed.push({ image: await Image.open(storeAt(url)), place: await placeInPlate(url) });
    const known = placed.flatMap(({ image }) => image.channels);
    const astray = profiles.find(({ channel }) => !known.some((each) => isChosen(each, channel)));
    if (astray) throw missingChannel(known, astray.channel);
    for (const { channel, flat_field, background } of profiles) {
      for (const path of [flat_field ?? [], background ?? []].flat()) {
        const { width, height } = await readProfileFile(path);
        log.info(
          `The channel ${describeChoice(channel)} uses ${path}, of ${width}×${height} pixels.`
        );
      }
    }
    const units = [];
    const roundOf = ({ image, place }: (typeof placed)[number]): string =>
      `${place?.plate.store.location} ${place?.listing.acquisition} ${!place && [image.finest.size.x, image.finest.size.y]}`;
    for (const round of groupBy(placed, roundOf).values()) {
      const images = round.map(({ image }) => image);
      const plans = await planRound(
        images,
        profiles,
        estimate ? settings.roi_table : undefined,
        log
      );
      units.push(
        ...images.map((image, i) => ({
          url: locationOf(image),
          plan: { ...settings, corrections: plans[i] }
        }))
      );
    }
    return units.sort((a, b) => urls.indexOf(a.url) - urls.indexOf(b.url));
  },

  async run(url, { corrections, overwrite, ...settings }, log) {
    const image = await Image.open(storeAt(url));
    const scope = (await Scope.open(image, settings, log)) as Scope;
    const clipped: number[] = [];
    const channels = channelsLike(image, scope.volume.pixelType, ({ index, window }) => {
      const drop = corrections.find(({ c }) => c === index)?.background_level ?? 0;
      return window && drop > 0
        ? { start: Math.max(0, window.start - drop), end: Math.max(1, window.end - drop) }
        : window;
    });
    const parts = {
      ...(await partsLike(image, log)),
      layout: layoutLike(image, scope.level),
      channels,
      overwrite
    };
    const update = await publishDerived(
      image,
      SUFFIX,
      corrected(scope, corrections, clipped),
      parts,
      log
    );
    for (const { index, label } of image.channels.filter(({ index }) => clipped[index] > 0))
      log.warn(
        `${countOf(clipped[index], 'pixel')} of "${label}" became brighter than can be stored, and were clipped.`
      );
    return update;
  }
});
