import { comparableWell } from '$lib/ngff/well-names';
import { quoteAll } from '$lib/text/wording';
import { ArgumentError } from '../protocol/arguments';
import type { Source } from '../readers/find-source';
import type { SourceChannel, SourceImage } from '../readers/reader';
import { parseWell } from '../readers/support/plate-grid';
import type { SourceSetting } from './settings';

/** One imaging of a plate, or the images of a source that is no plate. */
export interface Round {
  /** The acquisition's id in the plate. */
  id: number;
  name: string;
  setting: SourceSetting;
  source: Source;
  /** Those that the filters leave, with the numbers of their channels. */
  images: { image: SourceImage; chosen: number[] }[];
}

interface Filters {
  wells: string[];
  only_channels: string[];
}

const MOST_NAMED = 30;

export function describeChoices(names: Iterable<string>): string {
  const all = [...new Set(names)];
  return (
    quoteAll(all.slice(0, MOST_NAMED)) +
    (all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : '')
  );
}

/** A well as `B03` or `b3`, a block as `B02-D05`, or a whole row or column. Outside a plate, an image's name. */
function picksImage(typed: string, { name, well }: SourceImage): boolean {
  const wanted = comparableWell(typed);
  if ([name, well?.row, well?.column].some((each) => each && comparableWell(each) === wanted))
    return true;
  const [from, to] = typed.split(/\s*[-–:]\s*/).map(parseWell);
  const place = parseWell(name);
  if (!from || !to || !place) return false;
  return (['row', 'column'] as const).every(
    (axis) => (place[axis] - from[axis]) * (place[axis] - to[axis]) <= 0
  );
}

const picksChannel = (typed: string, { wavelengthId, label }: SourceChannel): boolean =>
  [wavelengthId, label].some((name) => name?.toLowerCase() === typed.toLowerCase());

function requireKnown(all: SourceImage[], { wells, only_channels }: Filters): void {
  const strangeWells = wells.filter((typed) => !all.some((image) => picksImage(typed, image)));
  if (strangeWells.length > 0) {
    const kind = all[0].well ? 'well' : 'image';
    throw new ArgumentError(
      'wells',
      `The source has no ${kind} ${quoteAll(strangeWells)}. Choose from ${describeChoices(all.map(({ name }) => name))}.`
    );
  }
  const channels = all.flatMap((image) => image.channels);
  const strange = only_channels.filter(
    (typed) => !channels.some((channel) => picksChannel(typed, channel))
  );
  if (strange.length > 0) {
    throw new ArgumentError(
      'only_channels',
      `The images have no channel ${quoteAll(strange)}. Choose from ${describeChoices(channels.map(({ wavelengthId }) => wavelengthId))}.`
    );
  }
}

/** A list that was pasted into one entry counts as its parts, unless it is a name itself. */
const splitLists = (entries: string[], names: string[]): string[] =>
  entries.flatMap((entry) =>
    names.includes(entry) ? entry : entry.split(/\s*[,;\n\t]\s*/).filter(Boolean)
  );

export function chooseRounds(
  sources: { setting: SourceSetting; source: Source }[],
  typed: Filters
): Round[] {
  const [plate, loose] = [true, false].map((isPlate) =>
    sources.find(({ source }) => !!source.plate === isPlate)
  );
  if (plate && loose)
    throw new Error(
      `${plate.source.path} is a plate, and ${loose.source.path} is not. Convert them in two steps.`
    );
  const all = sources.flatMap(({ source }) => source.images);
  const wells = splitLists(
    typed.wells,
    all.map(({ name }) => name)
  );
  const only_channels = splitLists(
    typed.only_channels,
    all.flatMap(({ channels }) => channels.map(({ label = '' }) => label))
  );
  requireKnown(all, { wells, only_channels });

  const chosenOf = ({ channels }: SourceImage): number[] =>
    channels.flatMap((channel, c) =>
      only_channels.length === 0 || only_channels.some((name) => picksChannel(name, channel))
        ? c
        : []
    );
  const rounds = sources
    .flatMap(({ setting, source }) =>
      (source.plate?.rounds ?? [source.name]).map((name, round) => {
        const images = source.images
          .filter((image) => (image.well?.round ?? 0) === round)
          .filter((image) => wells.length === 0 || wells.some((each) => picksImage(each, image)))
          .map((image) => ({ image, chosen: chosenOf(image) }));
        return { name, setting, source, images: images.filter(({ chosen }) => chosen.length > 0) };
      })
    )
    .map((round, id) => ({ id, ...round }));
  if (rounds.some(({ images }) => images.length > 0)) return rounds;
  throw new Error(
    'None of the chosen wells has any of the chosen channels. Widen one of the two lists.'
  );
}
