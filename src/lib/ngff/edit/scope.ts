import { readGroup } from '../../zarr/group';
import { childSegments, type Store } from '../../zarr/store';
import { numberedSubgroups } from '../contents';
import { openRoot } from '../ome';
import { isPlate, isWell, readPlate, readWell } from '../plate';
import type { Scope } from './request';

/** An opened store, which may lie inside a larger one. Paths here start at `top`. */
export interface Site<S extends Store = Store> {
  top: S;
  /** The path of the opened store. */
  opened: string;
}

export interface ListedImage {
  path: string;
  acquisition: number | undefined;
}

export const pathIn = ({ top, opened }: Site, path: string): string =>
  childSegments(top.location, `${opened}/${path}`).join('/');

export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** The images that a well lists and that were written. A plate's well without a list has numbered ones. */
export async function imagesOfWell(
  top: Store,
  well: string,
  isOfPlate = false
): Promise<ListedImage[]> {
  const store = top.child(well);
  const group = await readGroup(store);
  const numbered = async (): Promise<string[]> =>
    isOfPlate ? numberedSubgroups({ ...(await openRoot(top)), store }) : [];
  const listed =
    group && isWell(group)
      ? readWell(group)
      : (await numbered()).map((path) => ({ path, acquisition: undefined }));
  const images: ListedImage[] = [];
  for (const { path, acquisition } of listed) {
    if (await readGroup(store.child(path)))
      images.push({
        path: pathIn({ top, opened: well }, path),
        acquisition: acquisition ?? undefined
      });
  }
  return images;
}

/** The images that an edit of `image` reaches. It never leaves the opened store. */
export async function imagesInScope(site: Site, image: string, scope: Scope): Promise<string[]> {
  const { top, opened } = site;
  const root = await openRoot(top.child(opened));
  if (scope === 'image' || !(isPlate(root) || isWell(root))) return [image];
  const wells =
    scope !== 'well' && isPlate(root)
      ? readPlate(root).wells.map(({ path }) => pathIn(site, path))
      : [parentOf(image)];
  const all: ListedImage[] = [];
  for (const well of new Set(wells)) all.push(...(await imagesOfWell(top, well, true)));
  const own = all.find(({ path }) => path === image)?.acquisition;
  const reached = all.filter(
    ({ acquisition }) => scope !== 'acquisition' || (acquisition ?? own) === own
  );
  return [...new Set([image, ...reached.map(({ path }) => path)])];
}
