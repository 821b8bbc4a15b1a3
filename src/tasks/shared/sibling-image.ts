import { basename, dirname, relative, resolve } from 'node:path';
import { diskStore } from '$lib/disk/disk-store';
import { registerImage } from '$lib/disk/plate-registry';
import { isPlate, isWell, readPlate, readWell } from '$lib/ngff/plate';
import { readGroup } from '$lib/zarr/group';

export interface SiblingImage {
  url: string;
  /** The folder that holds the new plate, or the new image if it has no plate. */
  parent: string;
  attributes: Record<string, string>;
  /** Lists the finished image in its plate. */
  register(): Promise<void>;
}

const withSuffix = (path: string, suffix: string): string =>
  path.replace(/((?:\.ome)?\.zarr)?$/, `_${suffix}$1`);

/** The place for an image derived from `url`: the same well of a plate beside its own. */
export async function siblingImage(url: string, suffix: string): Promise<SiblingImage> {
  const plateFolder = resolve(url, '../../..');
  const well = await readGroup(diskStore(dirname(url)));
  const plate = well && isWell(well) ? await readGroup(diskStore(plateFolder)) : undefined;
  if (!well || !plate || !isPlate(plate)) {
    const register = async (): Promise<void> => {};
    return { url: withSuffix(url, suffix), parent: dirname(url), attributes: {}, register };
  }
  const newPlate = withSuffix(plateFolder, suffix);
  const wellPath = relative(plateFolder, dirname(url)).replace('\\', '/');
  const path = basename(url);
  const listing = readWell(well).find((image) => image.path === path) ?? { path };
  const { wells, ...layout } = { ...readPlate(plate), name: basename(newPlate, '.zarr') };
  return {
    url: `${newPlate}/${wellPath}/${path}`,
    parent: dirname(newPlate),
    attributes: { plate: basename(newPlate) },
    register: () => registerImage(newPlate, plate.format, layout, wellPath, listing)
  };
}
