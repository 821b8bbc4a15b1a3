import { basename, dirname } from 'node:path';
import { storeAt } from '$lib/disk/open-store';
import { registerImage } from '$lib/disk/plate-registry';
import { isPlate, isWell, readPlate, readWell, type WellImage } from '$lib/ngff/plate';
import { readGroup, type Group, type ZarrFormat } from '$lib/zarr/group';

export interface PlaceInPlate {
  plate: Group;
  /** Such as `B/03`. */
  wellPath: string;
  listing: WellImage;
}

export interface SiblingImage {
  url: string;
  /** The folder that holds the new plate, or the new image if it has no plate. */
  parent: string;
  attributes: Record<string, string>;
  /** Lists the finished image in its plate. */
  register(): Promise<void>;
}

export const withSuffix = (path: string, suffix: string): string =>
  path.replace(/((?:\.ome)?\.zarr)?$/, (extension) => `_${suffix}${extension}`);

/** The plate that a well's folder lies in. */
export async function plateAbove(wellFolder: string): Promise<Group | undefined> {
  const folder = dirname(dirname(wellFolder));
  const plate = /^s3:\/*$|^\.$/.test(folder) ? undefined : await readGroup(storeAt(folder));
  return plate && isPlate(plate) ? plate : undefined;
}

export async function placeInPlate(url: string): Promise<PlaceInPlate | undefined> {
  const folder = dirname(url);
  const [path, wellPath] = [basename(url), `${basename(dirname(folder))}/${basename(folder)}`];
  const well = await readGroup(storeAt(folder));
  const listed = well && isWell(well) ? readWell(well) : undefined;
  // Some writers leave out a well's list of its images.
  const plate = listed || /^\d+$/.test(path) ? await plateAbove(folder) : undefined;
  return (
    plate && { plate, wellPath, listing: listed?.find((image) => image.path === path) ?? { path } }
  );
}

/** Lists an image at the same place in another plate, which gets the first one's rows and columns. */
export function registerLike(
  { plate, wellPath, listing }: PlaceInPlate,
  folder: string,
  name: string,
  format: ZarrFormat = plate.format
): Promise<void> {
  const { wells, version, ...layout } = readPlate(plate);
  return registerImage(folder, format, { ...layout, name }, wellPath, listing);
}

/** The place for an image derived from `url`: the same well of a plate beside its own. */
export async function siblingImage(url: string, suffix: string): Promise<SiblingImage> {
  const place = await placeInPlate(url);
  if (!place) {
    const register = async (): Promise<void> => {};
    return { url: withSuffix(url, suffix), parent: dirname(url), attributes: {}, register };
  }
  const newPlate = withSuffix(place.plate.store.location, suffix);
  return {
    url: `${newPlate}/${place.wellPath}/${place.listing.path}`,
    parent: dirname(newPlate),
    attributes: { plate: basename(newPlate) },
    register: () => registerLike(place, newPlate, basename(newPlate, '.zarr'))
  };
}
