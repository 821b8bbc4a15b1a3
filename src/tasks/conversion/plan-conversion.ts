import { countOf } from '$lib/contract/text';
import { storeAt } from '$lib/disk/open-store';
import { isPlate, readPlate } from '$lib/ngff/plate';
import { splitSlices } from '$lib/ngff/slices';
import { levelShapes } from '$lib/ngff/write/pyramid-writer';
import { readGroup } from '$lib/zarr/group';
import type { Log } from '../protocol/declare';
import { openSource } from '../readers/open-source';
import { fileNameOf, realLocation, resolveLocation, uniqueNames } from '$lib/disk/locations';
import { formatOf } from '../shared/storage-settings';
import { describeBadFiles, describeSkipped } from './bad-files';
import { channelsOf, checkChannelSettings, planChannels, type ChannelPlan } from './channel-plan';
import { layoutOf, type ImagePlan } from './image-plan';
import { Mosaic } from './mosaic';
import { chooseRounds, type Round } from './rounds';
import type { ChannelSetting, SourceSetting, StorageSetting } from './settings';

interface Request {
  sources: SourceSetting[];
  output_name?: string;
  channels: ChannelSetting[];
  wells: string[];
  only_channels: string[];
  storage: StorageSetting;
  skip_bad_files: boolean;
  overwrite: boolean;
}

/** With more bad files, each image names only its own, and the log of the planning names all. */
const MOST_CARRIED = 500;

type Target = Round['images'][number] & {
  url: string;
  round: Round;
  channels: ChannelPlan;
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
    throw new Error(
      `${plate} exists, and is ${kind}. Choose another name for the output, or a new dataset.`
    );
  }
  const other = readPlate(existing).acquisitions?.find(
    ({ id, name }) => rounds[id] && rounds[id].name !== name
  );
  if (!other || overwrite) return;
  throw new Error(
    `${plate} holds the acquisition "${other.name}", and this is "${rounds[other.id].name}". Choose another plate name or a new dataset. To put both in one plate, switch on "Replace earlier results" (overwrite).`
  );
}

/** Well by well, so that it is plain how far a conversion has come. */
async function wellTargets(plate: string, rounds: Round[], request: Request): Promise<Target[]> {
  await requireRoomIn(plate, rounds, request);
  const plans = await planChannels(rounds, request.channels);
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
        channels: plans[i],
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
      const [channels] = await planChannels([{ ...round, images: [each] }], request.channels);
      targets.push({
        ...each,
        url: isSingle ? `${base}.zarr` : `${base}/${names.get(each.image)}.zarr`,
        round,
        channels
      });
    }
  }
  const existing = isSingle ? await readGroup(storeAt(`${base}.zarr`)) : undefined;
  if (existing && isPlate(existing))
    throw new Error(`${base}.zarr exists, and is a plate. Choose another name for the output.`);
  return targets;
}

function announce({ source, images }: Round, log: Log): void {
  const ids = channelsOf(images)
    .map(({ wavelengthId }) => wavelengthId)
    .join(', ');
  log.info(
    `${source.path} (${source.format}) gives ${countOf(images.length, source.plate ? 'well' : 'image')}, with ${ids}.`
  );
}

export async function planConversion(
  dir: string,
  request: Request,
  log: Log
): Promise<{ url: string; plan: ImagePlan }[]> {
  const { storage, skip_bad_files, overwrite } = request;
  const sources = [];
  for (const typed of request.sources) {
    const setting = { ...typed, path: resolveLocation(typed.path) };
    const source = await openSource(setting.path, setting);
    source.warnings?.forEach((warning) => log.warn(warning));
    sources.push({ setting, source });
  }
  const rounds = chooseRounds(sources, request);
  checkChannelSettings(request.channels, rounds);
  for (const round of rounds) announce(round, log);
  const [{ source: first }] = sources;
  const base = `${dir}/${request.output_name?.replace(/(?<=.)\.zarr$/, '') ?? fileNameOf(first.name)}`;
  const inPlace = sources.find(
    ({ source }) => realLocation(splitSlices(source.path).path) === realLocation(`${base}.zarr`)
  );
  if (inPlace)
    throw new Error(`${base}.zarr is the source itself. Choose another name for the output.`);
  const targets = await (first.plate
    ? wellTargets(`${base}.zarr`, rounds, request)
    : looseTargets(base, rounds, request));

  const own: string[][] = [];
  for (const { round, image, chosen } of targets) {
    const inspect = (mosaic: Mosaic): string[] => {
      levelShapes(layoutOf(mosaic, round.setting, storage), mosaic.pixelType);
      return mosaic.faults();
    };
    own.push(await Mosaic.use(round.source, image, chosen, inspect));
  }
  const unplaced = sources.flatMap(({ source }) => source.faults ?? []);
  const faults = [...new Set([...unplaced, ...own.flat()])];
  if (faults.length > 0) {
    // Images without a bad file are still converted, unless there is no image to report it on.
    if (!skip_bad_files && (unplaced.length > 0 || own.every(({ length }) => length > 0)))
      throw new Error(describeBadFiles(faults));
    log.warn(skip_bad_files ? describeSkipped(faults) : describeBadFiles(faults));
  }

  return targets.map(({ url, round, image, chosen, channels, plate }, i) => {
    const ids = chosen.map((c) => image.channels[c].wavelengthId);
    const plan: ImagePlan = {
      source: round.setting,
      image: round.source.images.indexOf(image),
      name: image.name,
      channels: Object.fromEntries(ids.map((id) => [id, channels[id]])),
      plate,
      scratch: dir,
      storage,
      faults:
        own[i].length === 0 ? [] : faults.length <= MOST_CARRIED ? faults : own[i].slice(0, 1),
      skip_bad_files,
      overwrite
    };
    return { url, plan };
  });
}
