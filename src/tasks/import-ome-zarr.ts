import { existsSync, lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { isBelow, type ListedImage } from '$lib/contract/images';
import type { ImageUpdate } from '$lib/contract/task-protocol';
import { requireWritable } from '$lib/disk/bounds';
import { addTable } from '$lib/disk/image-parts';
import { detailsOf } from '$lib/disk/listing';
import { realLocation, resolveLocation } from '$lib/disk/locations';
import { storeAt } from '$lib/disk/open-store';
import { cellsOver, intersection, wholeOf } from '$lib/imaging/patch';
import { readContents } from '$lib/ngff/contents';
import { Image } from '$lib/ngff/image';
import { splitSlices } from '$lib/ngff/slices';
import { imagesOf } from '$lib/ngff/store-images';
import { regionOfArea, regionTable } from '$lib/ngff/tables/regions';
import { isS3 } from '$lib/text/paths';
import { countOf } from '$lib/text/wording';
import { splitArchivePath } from '$lib/zarr/zip-store';
import { importTask, type Log } from './protocol/declare';
import { stemOf } from './readers/support/names';
import { placeInPlate } from './shared/sibling-image';

const CONVERT = 'Use "Convert images", which copies the pixels.';

/** A bare name means a store in the dataset's folder, as it does in Fractal. */
function locate(typed: string, dir: string): string {
  const isNearby =
    !isAbsolute(typed) &&
    !isS3(typed) &&
    (isS3(dir) ? !existsSync(typed) : existsSync(join(dir, typed)));
  const location = resolveLocation(isNearby ? `${dir}/${typed}` : typed);
  if (splitSlices(location).slices)
    throw new Error(`A part of an image cannot be imported. ${CONVERT}`);
  if (
    detailsOf(splitArchivePath(location)?.archive ?? location)?.isFile() ||
    (isS3(location) && splitArchivePath(location))
  )
    throw new Error(
      `${location} is a file, and later steps could not add to it. If it is a zip, unpack it first. Or else: ${CONVERT}`
    );
  if (!isS3(location) && !existsSync(location))
    throw new Error(`${location} does not exist. Check the path, and that its drive is connected.`);
  if ((isS3(location) || isS3(dir)) && !isBelow(location, dir))
    throw new Error(
      `${location} is outside the dataset's folder ${dir}, and S3 has no links. ${CONVERT}`
    );
  return location;
}

/** An image of a container is only called "0". */
export const linkStemOf = (store: string): string =>
  /^\d+$/.test(basename(store)) ? `${stemOf(dirname(store))}_${basename(store)}` : stemOf(store);

/** A dataset lists only images inside its own folder, so a store from elsewhere gets a link there. */
function linkInto(dir: string, store: string): string {
  if (isBelow(store, dir)) return store;
  const stem = linkStemOf(store);
  requireWritable(dir);
  mkdirSync(dir, { recursive: true });
  for (let number = 1; ; number++) {
    const link = `${dir}/${stem}${number > 1 ? `_${number}` : ''}.zarr`;
    // Windows lets anyone make a junction, and other systems ignore the kind.
    if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(store, link, 'junction');
    if (realLocation(link) === realLocation(store)) return link;
  }
}

async function addRegionTables(
  image: Image,
  rows: number,
  columns: number,
  { provenance }: Log
): Promise<void> {
  const { size } = image.finest;
  const whole = wholeOf(size);
  const grid = cellsOver(whole, { x: Math.ceil(size.x / columns), y: Math.ceil(size.y / rows) });
  const tables = { image: [whole], grid: grid.flatMap((cell) => intersection(cell, whole) ?? []) };
  const existing = await image.tableNames();
  for (const [kind, areas] of Object.entries(tables)) {
    if (existing.includes(`${kind}_ROI_table`)) continue;
    const index = {
      name: 'FieldIndex',
      kind: 'text' as const,
      values: areas.map((_, i) => `${kind}_${i + 1}`)
    };
    const table = regionTable(
      index,
      areas.map((area) => regionOfArea(area, image.finest))
    );
    await addTable(image.group, `${kind}_ROI_table`, table, { type: 'roi_table', provenance });
  }
}

export interface Importable extends Pick<ListedImage, 'attributes' | 'types'> {
  image: Image;
  /** Its plate, or itself if it has none. */
  store: string;
  /** The rest of its path, such as `/B/03/0`. */
  inside: string;
}

/** It writes nothing. */
export async function listImportable(
  typed: string,
  dir: string,
  log: Pick<Log, 'warn'>
): Promise<Importable[]> {
  const root = locate(typed, dir);
  const found = await imagesOf(await readContents(storeAt(root)), ({ message }) =>
    log.warn(`${message} It is left out.`)
  );
  if (found.length === 0)
    throw new Error(`${root} has no images. Check that it was written to the end.`);
  const rounds = new Set(found.map(({ acquisition }) => acquisition));
  const listed: Importable[] = [];
  for (const { path, pyramid } of found) {
    const [image, location] = [await Image.of(pyramid.group), path ? `${root}/${path}` : root];
    const place = await placeInPlate(location);
    const acquisition = rounds.size > 1 ? (place?.listing.acquisition ?? undefined) : undefined;
    listed.push({
      image,
      store: place?.plate.store.location ?? location,
      inside: place ? `/${place.wellPath}/${place.listing.path}` : '',
      attributes: {
        ...(place && { well: place.wellPath.replace('/', '') }),
        ...(acquisition !== undefined && { acquisition })
      },
      types: { is_3D: image.finest.size.z > 1 }
    });
  }
  return listed;
}

const gridLines = z.int().min(1).max(1000).default(2);

export const importOmeZarr = importTask({
  name: 'Import OME-Zarr',
  category: 'Conversion',
  tags: ['OME-Zarr', '2D', '3D'],
  docs: 'Adds a plate, well or image that is already OME-Zarr to the dataset, without copying it. Later steps add their labels and tables to it where it is.',

  args: {
    path: z.string().trim().min(1).meta({
      title: 'OME-Zarr',
      description: 'A plate, one of its wells, or an image.',
      'x-widget': 'folder'
    }),
    add_region_tables: z.boolean().default(false).meta({
      title: 'Add region tables',
      description:
        'Writes image_ROI_table and grid_ROI_table into images that lack them. Some Python tasks ask for one.'
    }),
    grid_rows: gridLines.meta({ title: 'Rows of the grid', 'x-advanced': true }),
    grid_columns: gridLines.meta({ title: 'Columns of the grid', 'x-advanced': true })
  },

  async run(dir, args, log) {
    const updates: ImageUpdate[] = [];
    for (const { image, store, inside, attributes, types } of await listImportable(
      args.path,
      dir,
      log
    )) {
      if (args.add_region_tables)
        await addRegionTables(image, args.grid_rows, args.grid_columns, log);
      const home = linkInto(dir, store);
      const named = { [inside ? 'plate' : 'image']: inside ? basename(home) : stemOf(home) };
      updates.push({ zarr_url: home + inside, attributes: { ...named, ...attributes }, types });
    }
    log.info(`Added ${countOf(updates.length, 'image')} of ${locate(args.path, dir)}.`);
    return updates;
  }
});
