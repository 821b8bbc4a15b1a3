import pLimit from 'p-limit';
import { Image } from '$lib/ngff/image';
import { isPlate, isWell, locateWell, readPlate, readWell, type Plate } from '$lib/ngff/plate';
import { reasonOf, StoreError } from '$lib/zarr/errors';
import { requireSubgroup, type Group } from '$lib/zarr/group';

const AT_ONCE = 24;

interface Listing {
  path: string;
  well?: string;
  row: number;
  column: number;
  acquisition?: number | null;
}

export interface FoundImage extends Listing {
  image: Image;
  labelNames: string[];
}

export interface Findings {
  images: FoundImage[];
  plate?: Plate;
  acquisitionIds: number[];
  acquisition: number | undefined;
  problems: string[];
}

/** Maps every item, and notes the ones that fail instead of giving up on the others. */
async function tolerantly<T, R>(
  items: T[],
  problems: string[],
  read: (item: T) => Promise<R>
): Promise<R[]> {
  const limit = pLimit(AT_ONCE);
  const results = await Promise.allSettled(items.map((item) => limit(read, item)));
  return results.flatMap((result) => {
    if (result.status === 'fulfilled') return [result.value];
    problems.push(reasonOf(result.reason));
    return [];
  });
}

async function listPlate(root: Group, plate: Plate, problems: string[]): Promise<Listing[]> {
  const wells = await tolerantly(plate.wells, problems, async ({ path }) => {
    const place = locateWell(plate, path);
    if (place.row < 0 || place.column < 0) {
      throw new StoreError(
        root.store.location,
        `lists the well ${path} outside its rows and columns.`
      );
    }
    return readWell(await requireSubgroup(root, path)).map((field) => ({
      ...place,
      path: `${path}/${field.path}`,
      well: path.replace('/', ''),
      acquisition: field.acquisition
    }));
  });
  return wells.flat();
}

/** Opens the images of a plate, a well or a single image, for one acquisition. */
export async function findImages(root: Group, wanted: number | undefined): Promise<Findings> {
  const problems: string[] = [];
  const plate = isPlate(root) ? readPlate(root) : undefined;
  const alone = isWell(root) ? readWell(root) : [{ path: '' }];
  const listings: Listing[] = plate
    ? await listPlate(root, plate, problems)
    : alone.map((field) => ({ ...field, row: 0, column: 0 }));

  const acquisitionIds = [...new Set(listings.flatMap(({ acquisition }) => acquisition ?? []))];
  const acquisition = acquisitionIds.find((id) => id === wanted) ?? acquisitionIds.at(0);
  const shown = listings.filter((listing) => (listing.acquisition ?? acquisition) === acquisition);
  const images = await tolerantly(shown, problems, async (listing) => {
    const image = await Image.of(listing.path ? await requireSubgroup(root, listing.path) : root);
    const [labelNames = []] = await tolerantly([image], problems, () => image.labelNames());
    return { ...listing, image, labelNames };
  });
  if (images.length === 0)
    throw new Error(problems[0] ?? `${root.store.location} holds no images yet.`);
  return { images, plate, acquisitionIds, acquisition, problems };
}
