import { readGroup } from '../../zarr/group';
import { childSegments, type Store } from '../../zarr/store';
import { channelKey, readChannels, storedChannels, type Channel } from '../channels';
import { numberedSubgroups } from '../contents';
import { omeOf, openRoot } from '../ome';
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
  channels: Channel[];
}

export const pathIn = ({ top, opened }: Site, path: string): string =>
  childSegments(top.location, `${opened}/${path}`).join('/');

export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Some multiplexed plates have no acquisition ids. Their rounds show by naming one wavelength differently. */
function areUnnumberedRounds(images: ListedImage[]): boolean {
  const channels = images.flatMap((image) =>
    image.acquisition === undefined ? image.channels : []
  );
  return channels.some((a) =>
    channels.some((b) => channelKey(a) === channelKey(b) && a.label !== b.label)
  );
}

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
    const image = await readGroup(store.child(path));
    if (!image) continue;
    images.push({
      path: pathIn({ top, opened: well }, path),
      acquisition: acquisition ?? undefined,
      channels: readChannels(image, storedChannels(omeOf(image)).length)
    });
  }
  return images;
}

/** The images that an edit of `image` reaches. It never leaves the opened store. */
export async function imagesInScope(
  site: Site,
  image: string,
  scope: Scope,
  note?: (text: string) => void
): Promise<string[]> {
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
  const goesByName =
    scope === 'acquisition' &&
    areUnnumberedRounds(all.filter(({ path }) => parentOf(path) === parentOf(image)));
  if (goesByName)
    note?.(
      `The images of this well name their channels differently, so they are taken for rounds. Only image ${nameOf(image)} of each well is changed.`
    );
  const reached = all.filter(({ path, acquisition }) =>
    goesByName
      ? nameOf(path) === nameOf(image)
      : scope !== 'acquisition' || (acquisition ?? own) === own
  );
  return [...new Set([image, ...reached.map(({ path }) => path)])];
}
