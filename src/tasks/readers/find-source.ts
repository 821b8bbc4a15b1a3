import { dirname, relative } from 'node:path';
import { detailsOf } from '$lib/disk/listing';
import { BlockCache } from '$lib/ngff/block-cache';
import { splitSlices } from '$lib/ngff/slices';
import { isS3 } from '$lib/text/paths';
import { quoteAll } from '$lib/text/wording';
import { readers } from '.';
import { namedFiles } from './named-files';
import { omeZarr } from './ome-zarr';
import type { Acquisition, Reader, SourceOptions } from './reader';
import type { Survey } from './support/survey';

export interface Source extends Acquisition {
  /** Where it was found, which may be above or below the path that was given. */
  path: string;
  format: string;
}

/** Microscopes put an acquisition in folders by date and number. */
const SEARCH_DEPTH = 3;
const MOST_SEARCHED = 200;
const MOST_NAMED = 12;
/** A file may lie in folders by z step and time point. */
const MOST_ABOVE = 3;

const FORMATS =
  'Platework reads the folders of CellVoyager, ImageXpress and Operetta microscopes, OME-TIFF, TIFF, PNG, Imaris and OME-Zarr.';

async function readerOf(
  path: string,
  survey: Survey,
  among: Reader[] = readers
): Promise<Reader | undefined> {
  for (const reader of among) if (await reader.recognises(path, survey)) return reader;
}

/** A folder that cannot be read, or holds a damaged file, is passed over. */
async function searchBelow(
  folder: string,
  survey: Survey
): Promise<{ found: string[]; isComplete: boolean }> {
  const found: string[] = [];
  let [level, searched] = [[folder], 0];
  for (let depth = 0; depth < SEARCH_DEPTH; depth++) {
    const inside = level.flatMap((each) => survey.list(each).filter(({ isFolder }) => isFolder));
    level = [];
    for (const { path } of inside) {
      if (searched++ === MOST_SEARCHED) return { found, isComplete: false };
      await readerOf(path, survey).then(
        (reader) => (reader ? found : level).push(path),
        () => {}
      );
    }
  }
  return { found, isComplete: true };
}

async function indexWith(
  reader: Reader,
  path: string,
  survey: Survey,
  options: SourceOptions
): Promise<Source> {
  const source = await reader.index(path, survey, options);
  // A folder of files that are all of one format goes by its name.
  const [only, ...others] = new Set(source.images.map(({ format }) => format));
  return { ...source, path, format: (others.length === 0 && only) || reader.format };
}

export const readerFor = (format: string): Reader =>
  readers.find((each) => each.format === format) ?? omeZarr;

async function uses({ images, format }: Source, file: string): Promise<boolean> {
  for (const image of images) {
    const pixels = await readerFor(format).pixels(image, new BlockCache());
    if ((await pixels.files()).some(([path]) => path === file)) return true;
  }
  return false;
}

/** Any file of a microscope's folder stands for the whole. */
async function findForFile(file: string, survey: Survey, options: SourceOptions): Promise<Source> {
  const own = await readerOf(file, survey);
  let folder = dirname(file);
  for (let i = 1; i < MOST_ABOVE && /[\\/](ZStep|TimePoint)_\d+$/i.test(folder); i++)
    folder = dirname(folder);
  const microscope = await readerOf(
    folder,
    survey,
    readers.filter((each) => each.readsWholeFolder)
  );
  if (microscope && !own) return indexWith(microscope, folder, survey, options);
  if (!own)
    throw new Error(
      `${file} is not an image of a kind that can be read, or is cut short. ${FORMATS}`
    );
  const whole = microscope && (await indexWith(microscope, folder, survey, options));
  return whole && (await uses(whole, file)) ? whole : indexWith(own, file, survey, options);
}

export async function findSource(
  path: string,
  survey: Survey,
  options: SourceOptions
): Promise<Source> {
  if (await omeZarr.recognises(path, survey)) return indexWith(omeZarr, path, survey, options);
  const bare = splitSlices(path);
  const details = isS3(path) ? undefined : detailsOf(bare.path);
  if (!details)
    throw new Error(
      `The folder ${bare.path} does not exist. Check the path, and that its drive is connected.`
    );
  if (bare.slices)
    throw new Error(
      `Slices can be taken only of an OME-Zarr, and ${bare.path} is none. Remove them from the path.`
    );
  if (options.pattern)
    return indexWith(namedFiles, details.isDirectory() ? path : dirname(path), survey, options);
  if (!details.isDirectory()) return findForFile(path, survey, options);

  const reader = await readerOf(path, survey);
  if (reader) return indexWith(reader, path, survey, options);
  const { found, isComplete } = await searchBelow(path, survey);
  if (found.length === 1 && isComplete) return findSource(found[0], survey, options);
  const names = quoteAll(found.slice(0, MOST_NAMED).map((each) => relative(path, each)));
  const advice =
    found.length > 0
      ? `Choose one of the folders inside it: ${names}${found.length > MOST_NAMED ? ' and others' : ''}.`
      : FORMATS;
  throw new Error(
    `${found.length > 1 ? 'Several acquisitions were' : 'No acquisition was'} found in ${path}. ${advice}`
  );
}
