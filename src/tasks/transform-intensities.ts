import { z } from 'zod';
import { resolveLocation } from '$lib/disk/locations';
import { storeAt } from '$lib/disk/open-store';
import { autoContrast, type DisplayRange } from '$lib/imaging/contrast';
import type { IntensityStep, Transform } from '$lib/imaging/intensity-steps';
import { RUN, START, STOP } from '$lib/imaging/objects/runs';
import { limitsOf, type PixelType } from '$lib/imaging/pixel-type';
import { partOfPlane } from '$lib/imaging/stack';
import { Image } from '$lib/ngff/image';
import { readRegion, type Volume } from '$lib/ngff/volume';
import { layoutLike } from '$lib/ngff/write/pyramid-writer';
import { countOf } from '$lib/text/wording';
import { channelsLike, partsLike, publishDerived } from './analysis/derived-image';
import { channelIfHere } from './analysis/lookups';
import { regionReader } from './analysis/reading';
import { ownedBy, Scope, scopeSettings } from './analysis/scope';
import { Slices } from './analysis/slices';
import { fitToArea, transformValues, type Output } from './intensity/fitting';
import { namedProfile, STANDARD, stepsOf } from './intensity/profiles';
import { readTmsbProfiles } from './intensity/tmsb-file';
import { parallelTask } from './protocol/declare';
import { fromImage } from './protocol/outlook';
import { channelChoice } from './shared/channel-choice';
import { overwrite } from './shared/names';

const SUFFIX = 'transformed';
const SAMPLE_EDGE = 1024;

/** The chosen channels are transformed inside the scope's areas and zero outside. Each area is fitted when it is first needed. */
function transformed(
  scope: Scope,
  chosen: number[],
  steps: IntensityStep[],
  pixelType: PixelType,
  output: Output,
  lost: number[]
): Volume {
  const { volume } = scope;
  const read = regionReader(volume);
  const fitted = new Map<string, Transform>();
  return {
    ...volume,
    pixelType,
    async paint({ t, c, z }, target) {
      const { data } = await read(t, c, z, target);
      if (!chosen.includes(c)) return target.data.set(data);
      target.data.fill(0);
      const moment = await scope.at(t);
      for (const [index, area] of moment.areas.entries()) {
        const part = partOfPlane(area.box, z, target);
        if (!part) continue;
        const key = `${t} ${c} ${index}`;
        const transform =
          fitted.get(key) ??
          (await fitToArea(steps, new Slices(volume, c, area, moment), volume.pixelType));
        fitted.set(key, transform);
        const runs = ownedBy(area, z, moment.pixelsOf(area, z, part));
        for (let at = 0; at < runs.length; at += RUN) {
          const row = (runs[at] - target.y) * target.width - target.x;
          const [start, stop] = [row + runs[at + START], row + runs[at + STOP]];
          lost[c] =
            (lost[c] ?? 0) +
            transformValues(data.subarray(start, stop), transform, output, target.data, start);
        }
      }
    }
  };
}

/** From the middle of the first area. */
async function displayRange(
  scope: Scope,
  volume: Volume,
  c: number
): Promise<DisplayRange | undefined> {
  const box = (await scope.at(0)).areas[0]?.box;
  if (!box) return undefined;
  const [width, height] = [box.width, box.height].map((length) => Math.min(length, SAMPLE_EDGE));
  const middle = {
    x: box.x + ((box.width - width) >> 1),
    y: box.y + ((box.height - height) >> 1),
    width,
    height
  };
  return autoContrast([
    (await readRegion(volume, { t: 0, c, z: box.z + (box.depth >> 1) }, middle)).data
  ]);
}

export const transformIntensities = parallelTask({
  name: 'Transform intensities',
  category: 'Image processing',
  tags: ['Normalisation', 'Arithmetic', 'TMSB', '2D', '3D'],
  docs: 'Normalises, rescales, clips or does arithmetic on pixel values, and writes a new plate that later steps work on. Normalising makes each image use its own scale, so do not compare intensities between wells after it.',
  inputTypes: { transformed: false },
  outputTypes: { transformed: true },

  args: {
    profile: z.string().trim().min(1).optional().meta({
      title: 'Profile to apply',
      description:
        'One from below or from the file, or "Normalize: Standard", "Normalize: Aggressive" or "Absolute Value". Leave it empty for the last one below, or else the standard normalisation.'
    }),
    profiles: z.array(namedProfile).default([]).meta({ title: 'Your profiles' }),
    channels: z
      .array(channelChoice.meta({ title: 'Channel' }))
      .default([])
      .meta({ title: 'Channels', description: 'Leave it empty for all. The others are copied.' }),
    output_type: z
      .enum(['float32', 'same', 'full_range'])
      .default('float32')
      .meta({
        title: 'Pixel type',
        description: 'Floats keep every result. The other two round and clip.',
        'x-labels': ['32-bit floats', 'As before', 'As before, with 1 as the brightest value']
      }),
    profile_file: z.string().trim().min(1).optional().meta({
      title: 'TMSB profile list',
      description: 'An XML file of further profiles.',
      'x-widget': 'file',
      'x-advanced': true
    }),
    ...scopeSettings,
    overwrite
  },

  outlook: ({ roi_table }) => ({
    suffix: SUFFIX,
    ...(!roi_table && fromImage('the range of values'))
  }),

  async run(url, { profiles, profile_file, output_type, overwrite, ...args }, log) {
    const listed = profile_file ? readTmsbProfiles(resolveLocation(profile_file)) : [];
    const profile = args.profile ?? profiles.at(-1)?.name ?? (profile_file ? '' : STANDARD);
    const steps = stepsOf(profile, [profiles, listed]);
    const image = await Image.open(storeAt(url));
    const found = await Promise.all(args.channels.map((choice) => channelIfHere(image, choice)));
    const chosen =
      args.channels.length > 0
        ? found.flatMap((channel) => channel?.index ?? [])
        : [...image.channels.keys()];
    // Skipping would leave the round out of the new plate.
    if (chosen.length === 0)
      log.warn(
        'This image has none of the channels, and is copied as it is. Other rounds or wells have them.'
      );
    const scope = await Scope.open(image, args, log);
    if (!scope) return undefined;

    const pixelType = output_type === 'float32' ? 'float32' : scope.volume.pixelType;
    const limits = Number.isFinite(limitsOf(pixelType)[1]) ? limitsOf(pixelType) : undefined;
    const lost: number[] = [];
    const volume = transformed(
      scope,
      chosen,
      steps,
      pixelType,
      { limits, scale: output_type === 'full_range' && limits ? limits[1] : 1 },
      lost
    );
    const windows = new Map<number, DisplayRange | undefined>();
    for (const c of chosen) windows.set(c, await displayRange(scope, volume, c));
    lost.length = 0;
    const channels = channelsLike(
      image,
      pixelType,
      ({ index, window }) => windows.get(index) ?? window
    );
    const parts = {
      ...(await partsLike(image, log)),
      layout: layoutLike(image, scope.level),
      channels,
      overwrite
    };
    const update = await publishDerived(image, SUFFIX, volume, parts, log);
    for (const { index, label } of image.channels.filter(({ index }) => lost[index] > 0))
      log.warn(
        `${countOf(lost[index], 'pixel')} of "${label}" got a value that ${limits ? `${pixelType} cannot hold, and were clipped` : 'is not a finite number'}.`
      );
    return update;
  }
});
