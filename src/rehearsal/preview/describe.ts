import { join } from 'node:path';
import { isBelow, type ListedImage } from '$lib/contract/images';
import type { Address, PreviewResult, RehearsedStep } from '$lib/contract/rehearsal';
import { diskStore } from '$lib/disk/disk-store';
import { perAxis } from '$lib/imaging/stack';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import { readTable } from '$lib/ngff/tables/read-table';
import { readTableInfo } from '$lib/ngff/tables/table';
import { LabelObjects } from '../../tasks/analysis/label-objects';
import { boxOfRegion } from '../../tasks/analysis/scope';
import { RoundRegions } from '../../tasks/registration/translations';
import { formsOf, referencesOf } from '../steps';
import type { State } from './scratch';

const open = ({ folder }: State, { zarr_url }: ListedImage): Promise<Image> =>
  Image.open(diskStore(join(folder, zarr_url)));

export const addressOf = ({ key }: State, { zarr_url }: ListedImage): Address =>
  `${key}/${zarr_url}`;

export const alignsRounds = ({ task }: RehearsedStep): boolean => task.category === 'Registration';

/** The first channel that the step's arguments name, if the image has it. */
export async function channelOf(
  step: RehearsedStep,
  state: State,
  listed: ListedImage
): Promise<number | undefined> {
  const [named, other] = referencesOf(step).filter(({ kind }) => kind === 'channel');
  if (!named || other) return undefined;
  const key = ({ label: 'label', wavelength_id: 'wavelengthId', index: 'index' } as const)[
    named.way ?? 'label'
  ];
  return (await open(state, listed)).channels.find((channel) => String(channel[key]) === named.name)
    ?.index;
}

/** What became of an image: the one that the step made of it, or else itself. */
function successorOf(image: ListedImage, before: State, after: State): ListedImage {
  const isNew = ({ zarr_url }: ListedImage): boolean =>
    !before.images.some((each) => each.zarr_url === zarr_url);
  const made = after.images.filter(isNew);
  return (
    made.find(({ origin }) => origin === image.zarr_url) ??
    made.find(({ origin }) => !origin) ??
    image
  );
}

async function countObjects(image: Image, label: string, fresh: string[]): Promise<number> {
  for (const name of fresh) {
    const group = await image.table(name);
    const info = readTableInfo(group);
    if (info.type === 'masking_roi_table' && info.label === label)
      return (await readTable(group)).index.values.length;
  }
  return (await LabelObjects.read(volumeOfLevel((await image.label(label)).finest), 0)).objects
    .length;
}

/** The shifts in the first of an image's tables that has any. */
async function movesIn(image: Image): Promise<NonNullable<PreviewResult['alignment']>['moves']> {
  for (const name of await image.tableNames()) {
    if (readTableInfo(await image.table(name)).type !== 'roi_table') continue;
    const round = await RoundRegions.read(image, name);
    if (!round.hasTranslations) continue;
    return [...round.regions.values()].map((region, row) => ({
      area: boxOfRegion(region, image.finest).box,
      by: perAxis((axis) =>
        Math.round(round.translations[row][axis] / image.finest.pixelSize[axis])
      )
    }));
  }
  return [];
}

export function referenceAmong(step: RehearsedStep, images: ListedImage[]): ListedImage {
  const wanted =
    formsOf(step).find(({ values }) => 'reference_acquisition' in values)?.values
      .reference_acquisition ?? 0;
  return images.find(({ attributes }) => attributes.acquisition === wanted) ?? images[0];
}

async function alignmentOf(
  steps: RehearsedStep[],
  pair: ListedImage[],
  before: State,
  after: State,
  hasNewPixels: boolean
): Promise<PreviewResult['alignment']> {
  const made = pair.map((image) => successorOf(image, before, after));
  const [reference, moving] = await Promise.all(made.map((image) => open(after, image)));
  const choices = await Promise.all(
    steps.filter(alignsRounds).map((step) => channelOf(step, before, pair[0]))
  );
  const named = reference.channels[choices.findLast((index) => index !== undefined) ?? -1];
  // Without a channel in their arguments, the likeliest is the one whose name recurs, such as DAPI_0 and DAPI_1.
  const stemOf = (label: string): string => label.replace(/_\d+$/, '');
  const fixed =
    named ??
    reference.channels.find(({ label }) =>
      moving.channels.some((each) => stemOf(each.label) === stemOf(label))
    ) ??
    reference.channels[0];
  const twin =
    moving.channels.find(({ label }) => stemOf(label) === stemOf(fixed.label)) ??
    moving.channels.find(({ wavelengthId }) => wavelengthId === fixed.wavelengthId);
  return {
    before: [addressOf(before, pair[0]), addressOf(before, pair[1])],
    after: [addressOf(after, made[0]), addressOf(after, made[1])],
    channels: [fixed.index, twin?.index ?? 0],
    moves: hasNewPixels ? [] : await movesIn(moving)
  };
}

/** What the last step did to the image `shown`, going by the files that it wrote. `given` are all the images that it got. */
export async function describeResult(
  steps: RehearsedStep[],
  given: ListedImage[],
  shown: ListedImage,
  before: State,
  after: State
): Promise<Omit<PreviewResult, 'cautions'>> {
  const step = steps[steps.length - 1];
  const made = successorOf(shown, before, after);
  const image = await open(after, made);
  const wasWritten = (part: string): boolean =>
    after.written.some((folder) => isBelow(`${folder}/`, `${made.zarr_url}/${part}`));
  const hasNewPixels = wasWritten(image.multiscale.levels[0].path);
  // Those of a new image are only copies.
  const fresh = (names: string[], kind: string): string[] =>
    names.filter((name) => made === shown && wasWritten(`${kind}/${name}`));
  const [labels, tables] = [
    fresh(await image.labelNames(), 'labels'),
    fresh(await image.tableNames(), 'tables')
  ];
  const infos = await Promise.all(
    tables.map(async (name) => ({ name, ...readTableInfo(await image.table(name)) }))
  );
  const table = infos.find(({ type, label }) => type === 'feature_table' && label);
  const reference = alignsRounds(step) ? referenceAmong(step, given) : shown;
  return {
    image: addressOf(after, made),
    hasNewPixels,
    labels: await Promise.all(
      labels.map(async (name) => ({ name, count: await countObjects(image, name, tables) }))
    ),
    table: table && { name: table.name, label: String(table.label) },
    alignment:
      reference === shown
        ? undefined
        : await alignmentOf(steps, [reference, shown], before, after, hasNewPixels),
    lines: after.lines
  };
}
