import { levelShapes } from '$lib/ngff/write/pyramid-writer';
import { countOf } from '$lib/text/wording';
import type { Log } from '../protocol/declare';
import { describeBadFiles, describeSkipped } from './bad-files';
import { channelsOf, type ChannelPlan } from './channel-plan';
import { layoutOf, type ImagePlan } from './image-plan';
import { Mosaic } from './mosaic';
import type { Round } from './rounds';
import { findTargets, type Request } from './targets';

/** With more bad files, each image names only its own, and the log of the planning names all. */
const MOST_CARRIED = 500;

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
  const { rounds, targets } = await findTargets(dir, request);
  const sources = [...new Set(rounds.map(({ source }) => source))];
  for (const warning of sources.flatMap(({ warnings = [] }) => warnings)) log.warn(warning);
  for (const round of rounds) announce(round, log);

  const own: string[][] = [];
  for (const { round, image, chosen } of targets) {
    const inspect = (mosaic: Mosaic): string[] => {
      levelShapes(layoutOf(mosaic, round.setting, storage), mosaic.pixelType);
      return mosaic.faults();
    };
    own.push(await Mosaic.use(round.source, image, chosen, inspect));
  }
  const unplaced = sources.flatMap((source) => source.faults ?? []);
  const faults = [...new Set([...unplaced, ...own.flat()])];
  if (faults.length > 0) {
    // Images without a bad file are still converted, unless there is no image to report it on.
    if (!skip_bad_files && (unplaced.length > 0 || own.every(({ length }) => length > 0)))
      throw new Error(describeBadFiles(faults));
    log.warn(skip_bad_files ? describeSkipped(faults) : describeBadFiles(faults));
  }

  const channels: ChannelPlan[] = [];
  for (const target of targets) channels.push(await target.channels());
  return targets.map(({ url, round, image, chosen, plate }, i) => {
    const ids = chosen.map((c) => image.channels[c].wavelengthId);
    const plan: ImagePlan = {
      source: round.setting,
      image: round.source.images.indexOf(image),
      name: image.name,
      channels: Object.fromEntries(ids.map((id) => [id, channels[i][id]])),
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
