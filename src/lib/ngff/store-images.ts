import { StoreError } from '../zarr/errors';
import { requireSubgroup, type Group } from '../zarr/group';
import { listWell, type Contents } from './contents';
import { readWell, type WellImage } from './plate';
import { Pyramid } from './pyramid';

export interface StoredImage {
  /** From the root of the store. Empty if the store is the image. */
  path: string;
  well?: { row: string; column: string };
  acquisition?: number;
  pyramid: Pyramid;
}

async function imagesOfWell(
  group: Group,
  listed: WellImage[],
  prefix: string,
  well?: StoredImage['well']
): Promise<StoredImage[]> {
  return Promise.all(
    listed.map(async ({ path, acquisition }) => ({
      path: prefix + path,
      well,
      acquisition: acquisition ?? undefined,
      pyramid: new Pyramid(await requireSubgroup(group, path))
    }))
  );
}

/** Every image of a store. Wells that it lists but cannot give are told to `onFault`. */
export async function imagesOf(
  contents: Contents,
  onFault: (error: StoreError) => void
): Promise<StoredImage[]> {
  if (contents.kind === 'image') return [{ path: '', pyramid: contents.pyramid }];
  const { group } = contents;
  if (contents.kind === 'well') return imagesOfWell(group, readWell(group), '');
  const images: StoredImage[] = [];
  for (const path of contents.kind === 'list'
    ? contents.paths
    : contents.plate.wells.map((well) => well.path)) {
    try {
      const [row, column] = path.split('/');
      if (contents.kind === 'list') {
        images.push({ path, pyramid: new Pyramid(await requireSubgroup(group, path)) });
        continue;
      }
      const well = { ...group, store: group.store.child(path) };
      images.push(
        ...(await imagesOfWell(well, (await listWell(well)).images, `${path}/`, { row, column }))
      );
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
      onFault(error);
    }
  }
  return images;
}
