import { dirname } from 'node:path';
import { storeAt } from '$lib/disk/open-store';
import type { Channel } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { isWell, readPlate, readWell } from '$lib/ngff/plate';
import { readTable } from '$lib/ngff/tables/read-table';
import { holdsRegions, readTableInfo, type Table } from '$lib/ngff/tables/table';
import { quoteAll } from '$lib/text/wording';
import { StoreError } from '$lib/zarr/errors';
import { readGroup } from '$lib/zarr/group';
import type { Log } from '../protocol/declare';
import {
  chooseChannel,
  describeChoice,
  isChosen,
  missingChannel,
  type ChannelChoice
} from '../shared/channel-choice';
import { plateAbove } from '../shared/sibling-image';
import { spreadOver } from '../shared/spread';

/** Every unit may have to look, so not all wells are opened. */
const MOST_WELLS = 24;

export const locationOf = (image: Image): string => image.group.store.location;

export async function openLevel(image: Image, index: number): Promise<Level> {
  const { length } = image.multiscale.levels;
  if (index < length) return image.level(index);
  throw new Error(
    `${locationOf(image)} has no resolution level ${index}. Under Advanced, choose one from 0 to ${length - 1}.`
  );
}

/** The images of a well, as far as they can be opened. */
export async function imagesOfWell(folder: string): Promise<Image[]> {
  const well = await readGroup(storeAt(folder));
  const opening = (well && isWell(well) ? readWell(well) : []).map(({ path }) =>
    Image.open(storeAt(folder).child(path)).catch((error: unknown) => {
      if (error instanceof StoreError) return [];
      throw error;
    })
  );
  return (await Promise.all(opening)).flat();
}

/** The other rounds of the image's well, and then wells from across its plate. */
async function* neighboursOf(image: Image): AsyncGenerator<Image> {
  const folder = dirname(locationOf(image));
  const own = await imagesOfWell(folder);
  yield* own;
  const plate = own.length > 0 ? await plateAbove(folder) : undefined;
  for (const { path } of plate ? spreadOver(readPlate(plate).wells, MOST_WELLS) : [])
    yield* await imagesOfWell(`${plate?.store.location}/${path}`);
}

/** Undefined if other images have the channel and this one has not. It fails if none has. */
export async function channelIfHere(
  image: Image,
  choice: ChannelChoice
): Promise<Channel | undefined> {
  if (image.channels.some((channel) => isChosen(channel, choice)))
    return chooseChannel(image.channels, choice);
  const known = [...image.channels];
  for await (const other of neighboursOf(image)) {
    if (other.channels.some((channel) => isChosen(channel, choice))) return undefined;
    known.push(...other.channels);
  }
  throw missingChannel(known, choice);
}

const skipping = (lack: string): string =>
  `Skipped, since this image has no ${lack}. Other rounds or wells have it.`;

/** Undefined, with a note, if the image is to be skipped. */
export async function channelOrSkip(
  image: Image,
  choice: ChannelChoice,
  log: Log
): Promise<Channel | undefined> {
  const channel = await channelIfHere(image, choice);
  if (!channel) log.warn(skipping(`channel ${describeChoice(choice)}`));
  return channel;
}

/** Those of the choices that the image has, or all its channels if there are no choices. Empty, with a note, if it is to be skipped. */
export async function channelsOrSkip(
  image: Image,
  choices: ChannelChoice[],
  log: Log
): Promise<Channel[]> {
  const found = await Promise.all(choices.map((choice) => channelIfHere(image, choice)));
  if (choices.length === 0) return image.channels;
  if (!found.some(Boolean))
    log.warn(skipping(`channel ${choices.map(describeChoice).join(' or ')}`));
  return [...new Set(found.flatMap((channel) => channel ?? []))];
}

/** The same for a label image, which a round without the nuclear stain does not get. */
export async function labelOrSkip(
  image: Image,
  name: string,
  log: Log
): Promise<Image | undefined> {
  const known = new Set(await image.labelNames());
  if (known.has(name)) return image.label(name);
  for await (const other of neighboursOf(image)) {
    for (const each of await other.labelNames()) known.add(each);
    if (known.has(name)) return void log.warn(skipping(`label image "${name}"`));
  }
  const advice =
    known.size > 0
      ? `Choose one of ${quoteAll(known)}.`
      : 'This image has no labels yet. Put a segmentation step before this one.';
  throw new Error(`There is no label image "${name}". ${advice}`);
}

export async function requireTable(
  image: Image,
  name: string,
  wantsRegions = true
): Promise<Table> {
  const names = await image.tableNames();
  if (names.includes(name)) return readTable(await image.table(name));
  const kinds = await Promise.all(
    names.map(async (each) => holdsRegions(readTableInfo(await image.table(each))))
  );
  const fitting = names.filter((_, i) => kinds[i] === wantsRegions);
  const advice =
    fitting.length > 0
      ? `Choose one of ${quoteAll(fitting)}.`
      : wantsRegions
        ? 'It has no table of regions. "Import OME-Zarr" can add one.'
        : 'Put the step that makes it before this one.';
  throw new Error(`${locationOf(image)} has no table "${name}". ${advice}`);
}
