import { fileNameOf, realLocation, resolveLocation, uniqueNames } from '$lib/disk/locations';
import { storeAt } from '$lib/disk/open-store';
import { isPlate, readPlate } from '$lib/ngff/plate';
import { splitSlices } from '$lib/ngff/slices';
import { StoreError } from '$lib/zarr/errors';
import { readGroup } from '$lib/zarr/group';
import { ArgumentError } from '../protocol/arguments';
import { openSource } from '../readers/open-source';
import { FileFault } from '../readers/reader';
import { formatOf } from '../shared/storage-settings';
import { checkChannelSettings, nameChannels, planChannels, type ChannelPlan } from './channel-plan';
import type { ImagePlan } from './image-plan';
import { chooseRounds, type Round } from './rounds';
import type { ChannelSetting, SourceSetting, StorageSetting } from './settings';

export interface Request {
  sources: SourceSetting[];
  output_name?: string;
  channels: ChannelSetting[];
  wells: string[];
  only_channels: string[];
  storage: StorageSetting;
  skip_bad_files: boolean;
  overwrite: boolean;
}

export type Target = Round['images'][number] & {
  url: string;
  round: Round;
  /** Of its channels, by wavelength id. */
  names: Map<string, string>;
  /** It reads pixels, for the display ranges. */
  channels(): Promise<ChannelPlan>;
  plate?: ImagePlan['plate'];
};

/** Other wells of another experiment would replace nothing, and so join the plate unnoticed. */
async function requireRoomIn(
  plate: string,
  rounds: Round[],
  { overwrite, storage }: Request
): Promise<void> {
  const existing = await readGroup(storeAt(plate));
  if (!existing) return;
  if (!isPlate(existing) || existing.format !== formatOf(storage.ngff_version)) {
    const kind = isPlate(existing) ? 'a plate of another NGFF version' : 'not a plate';
    throw new ArgumentError(
      'output_name',
      `${plate} exists, and is ${kind}. Choose another name for the output, or a new dataset.`
    );
  }
  const other = readPlate(existing).acquisitions?.find(
    ({ id, name }) => rounds[id] && rounds[id].name !== name
  );
  if (!other || overwrite) return;
  throw new ArgumentError(
    'output_name',
    `${plate} holds the acquisition "${other.name}", and this is "${rounds[other.id].name}". Choose another plate name or a new dataset. To put both in one plate, switch on "Replace earlier results" (overwrite).`
  );
}

/** Well by well, so that it is plain how far a conversion has come. */
async function wellTargets(plate: string, rounds: Round[], request: Request): Promise<Target[]> {
  await requireRoomIn(plate, rounds, request);
  const names = nameChannels(rounds, request.channels);
  let plans: Promise<ChannelPlan[]> | undefined;
  const targets = rounds.flatMap((round, i) =>
    round.images.map((each) => {
      const { row = '', column = '' } = each.image.well ?? {};
      const strange = [row, column].find((name) => !/^[\p{L}\p{N}_-]+$/u.test(name));
      if (strange !== undefined)
        throw new Error(
          `${round.source.path} has a row or column named "${strange}". Only letters and digits can name one.`
        );
      const place = { acquisition: round.id, round: round.name, multiplexed: rounds.length > 1 };
      const order = [
        round.source.plate?.rows.indexOf(row) ?? 0,
        round.source.plate?.columns.indexOf(column) ?? 0
      ];
      return {
        ...each,
        url: `${plate}/${row}/${column}/${round.id}`,
        round,
        names: names[i],
        channels: async () => (await (plans ??= planChannels(rounds, request.channels)))[i],
        plate: place,
        order
      };
    })
  );
  return targets.sort((a, b) => a.order[0] - b.order[0] || a.order[1] - b.order[1]);
}

/** One image becomes `NAME.zarr`, and several go into a folder `NAME`. Each has channels of its own. */
async function looseTargets(base: string, rounds: Round[], request: Request): Promise<Target[]> {
  const isSingle = rounds.length === 1 && rounds[0].source.images.length === 1;
  const unique = uniqueNames();
  const targets: Target[] = [];
  for (const round of rounds) {
    // Every image is named, so that a filter does not change the names of those that it leaves.
    const names = new Map(
      round.source.images.map((image) => [image, unique(fileNameOf(image.name))])
    );
    for (const each of round.images) {
      const alone = [{ ...round, images: [each] }];
      targets.push({
        ...each,
        url: isSingle ? `${base}.zarr` : `${base}/${names.get(each.image)}.zarr`,
        round,
        names: nameChannels(alone, request.channels)[0],
        channels: async () => (await planChannels(alone, request.channels))[0]
      });
    }
  }
  const existing = isSingle ? await readGroup(storeAt(`${base}.zarr`)) : undefined;
  if (existing && isPlate(existing))
    throw new ArgumentError(
      'output_name',
      `${base}.zarr exists, and is a plate. Choose another name for the output.`
    );
  return targets;
}

/** Which images a conversion makes, and where. It writes nothing. */
export async function findTargets(
  dir: string,
  request: Request
): Promise<{ rounds: Round[]; targets: Target[] }> {
  const sources = [];
  for (const [i, typed] of request.sources.entries()) {
    const setting = { ...typed, path: resolveLocation(typed.path) };
    const source = await openSource(setting.path, setting).catch((error: Error) => {
      throw error.constructor === Error || error instanceof FileFault || error instanceof StoreError
        ? new ArgumentError(`sources.${i}.path`, error.message)
        : error;
    });
    sources.push({ setting, source });
  }
  const rounds = chooseRounds(sources, request);
  checkChannelSettings(request.channels, rounds);
  const [{ source: first }] = sources;
  const base = `${dir}/${request.output_name?.replace(/(?<=.)\.zarr$/, '') ?? fileNameOf(first.name)}`;
  const inPlace = sources.find(
    ({ source }) => realLocation(splitSlices(source.path).path) === realLocation(`${base}.zarr`)
  );
  if (inPlace)
    throw new ArgumentError(
      'output_name',
      `${base}.zarr is the source itself. Choose another name for the output.`
    );
  const targets = await (first.plate
    ? wellTargets(`${base}.zarr`, rounds, request)
    : looseTargets(base, rounds, request));

  return { rounds, targets };
}
