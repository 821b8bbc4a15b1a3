import { autoContrast, type DisplayRange } from '$lib/imaging/contrast';
import { limitsOf } from '$lib/imaging/pixel-type';
import type { Pixels } from '$lib/imaging/plane';
import { channelEntry, defaultColor, normaliseColor, type ChannelEntry } from '$lib/ngff/channels';
import { quoteAll } from '$lib/text/wording';
import { ArgumentError } from '../protocol/arguments';
import type { SourceChannel, SourceImage } from '../readers/reader';
import { groupBy } from '../shared/group-by';
import { spreadOver } from '../shared/spread';
import { describeChoices, type Round } from './rounds';
import { samplePlane } from './sample-plane';
import type { ChannelSetting } from './settings';

const SAMPLED_WELLS = 8;
const SAMPLED_PIXELS = 100_000;

const repeatIn = (values: string[]): string | undefined =>
  values.find((value, index) => values.indexOf(value) < index);

/** The channels of some images, once for each wavelength id. */
export const channelsOf = (images: Round['images']): SourceChannel[] =>
  [
    ...groupBy(
      images.flatMap(({ image, chosen }) => chosen.map((c) => image.channels[c])),
      (each) => each.wavelengthId
    ).values()
  ].map(([first]) => first);

export function checkChannelSettings(settings: ChannelSetting[], rounds: Round[]): void {
  const known = rounds.flatMap(({ source }) =>
    source.images.flatMap(({ channels }) => channels.map((each) => each.wavelengthId))
  );
  const unknown = settings
    .map((setting) => setting.wavelength_id)
    .filter((id) => !known.includes(id));
  if (unknown.length > 0) {
    throw new ArgumentError(
      'channels',
      `The images have no channel with wavelength id ${quoteAll(unknown)}. Choose from ${describeChoices(known.sort())}.`
    );
  }
  const astray = settings.find(({ acquisition = 0 }) => acquisition >= rounds.length);
  if (astray)
    throw new ArgumentError(
      'channels',
      `There is no round ${astray.acquisition} for the channel ${astray.wavelength_id}. The rounds run from 0 to ${rounds.length - 1}.`
    );
  for (const own of groupBy(settings, ({ acquisition }) => acquisition).values()) {
    const repeated = repeatIn(own.map((setting) => setting.wavelength_id));
    if (repeated)
      throw new ArgumentError(
        'channels',
        `Two channels have the wavelength id "${repeated}". Change one of them.`
      );
  }
}

function settingFor(
  settings: ChannelSetting[],
  round: number,
  id: string
): Partial<ChannelSetting> {
  const [general, own] = [undefined, round].map((wanted) =>
    settings.find(
      ({ wavelength_id, acquisition }) => wavelength_id === id && acquisition === wanted
    )
  );
  return { label: own?.label ?? general?.label, color: own?.color ?? general?.color };
}

/** The source's name for a channel, with the wavelength id if it gives that name to several. */
export function defaultName(
  { wavelengthId, label }: SourceChannel,
  channels: SourceChannel[]
): string {
  const isShared = channels.filter((other) => other.label === label).length > 1;
  return label && isShared ? `${wavelengthId}_${label}` : (label ?? wavelengthId);
}

/** For each round, by wavelength id. A name that occurs in several rounds gets the round's number. */
export function nameChannels(rounds: Round[], settings: ChannelSetting[]): Map<string, string>[] {
  const plain = rounds.map(({ id, images }) =>
    channelsOf(images).map(
      (channel, _, all) =>
        settingFor(settings, id, channel.wavelengthId).label ?? defaultName(channel, all)
    )
  );
  const isRepeated = (name: string): boolean =>
    plain.filter((names) => names.includes(name)).length > 1;
  const names = plain.map((own, i) =>
    own.map((name) => (isRepeated(name) ? `${name}_${rounds[i].id}` : name))
  );
  const repeated = repeatIn(names.flat());
  if (repeated)
    throw new ArgumentError(
      'channels',
      `Two channels have the name "${repeated}". Change one of them.`
    );
  return rounds.map(
    ({ images }, i) =>
      new Map(channelsOf(images).map(({ wavelengthId }, c) => [wavelengthId, names[i][c]]))
  );
}

function thinned(data: Pixels, count: number): Pixels {
  const step = Math.max(1, data.length / count);
  return Float64Array.from(
    { length: Math.floor(data.length / step) },
    (_, i) => data[Math.floor(i * step)]
  );
}

/** From a few wells across the plate, whichever of them are being converted. */
async function displayRange(
  { source }: Round,
  among: SourceImage[],
  wavelengthId: string
): Promise<DisplayRange | undefined> {
  const indexIn = ({ channels }: SourceImage): number =>
    channels.findIndex((each) => each.wavelengthId === wavelengthId);
  const images = spreadOver(
    among.filter((image) => indexIn(image) >= 0),
    SAMPLED_WELLS
  );
  const samples: Pixels[] = [];
  for (const image of images) {
    const plane = await samplePlane(source, image, indexIn(image));
    if (plane) samples.push(thinned(plane.data, SAMPLED_PIXELS / images.length));
  }
  return samples.length > 0 ? autoContrast(samples) : undefined;
}

export type ChannelPlan = Record<string, ChannelEntry>;

/** The `omero` entry of each wavelength id, for each of `rounds`. A plate's wells share one display range, so that they can be compared by eye. */
export async function planChannels(
  rounds: Round[],
  settings: ChannelSetting[]
): Promise<ChannelPlan[]> {
  const names = nameChannels(rounds, settings);
  const plans: ChannelPlan[] = [];
  for (const [i, round] of rounds.entries()) {
    const channels = channelsOf(round.images);
    const [first] = round.images;
    const peers = first?.image.well
      ? round.source.images.filter(({ well }) => well?.round === first.image.well?.round)
      : [first?.image];
    const entries: [string, ChannelEntry][] = [];
    for (const [c, { wavelengthId, pixelType, ...stated }] of channels.entries()) {
      const color = settingFor(settings, round.id, wavelengthId).color ?? stated.color;
      const channel = {
        wavelengthId,
        label: names[i].get(wavelengthId) as string,
        color: color ? normaliseColor(color) : defaultColor(c, channels.length),
        window: stated.window ?? (await displayRange(round, peers, wavelengthId)),
        active: true
      };
      entries.push([wavelengthId, channelEntry(channel, limitsOf(pixelType))]);
    }
    plans.push(Object.fromEntries(entries));
  }
  return plans;
}
