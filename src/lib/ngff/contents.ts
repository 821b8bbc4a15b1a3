import { z } from 'zod';
import { openArray } from '../zarr/array';
import { MissingError, StoreError } from '../zarr/errors';
import { readGroup, readSubgroup, type Group } from '../zarr/group';
import { isObject } from '../zarr/json';
import type { Store } from '../zarr/store';
import { multiscaleOfArray } from './multiscale';
import { omeOf } from './ome';
import { isPlate, isWell, readPlate, readWell, type Plate, type WellImage } from './plate';
import { Pyramid } from './pyramid';

const MAX_PROBED = 1000;

export type Contents = { notes: string[] } & (
  | { kind: 'plate'; group: Group; plate: Plate }
  | { kind: 'well'; group: Group }
  | { kind: 'image'; pyramid: Pyramid }
  /** Images that are looked at one at a time. `noun` is what one of them is called. */
  | { kind: 'list'; group: Group; noun: string; paths: string[] }
);

const paths = z.array(z.string()).catch([]);
const scene = z.object({
  coordinateTransformations: z.array(
    z.object({ input: z.union([z.string(), z.object({ path: z.string().nullish() })]) })
  )
});

function versionNotes(group: Group): string[] {
  const { version } = omeOf(group);
  if (typeof version !== 'string' || /^0\.[1-6](?!\d)/.test(version)) return [];
  return [
    `This store is NGFF ${version}, which Platework does not know. It is read as the versions up to 0.6 are.`
  ];
}

/** bioformats2raw lists its series in `OME`, or else numbers them from 0. */
async function seriesOf(group: Group): Promise<string[]> {
  const described = await readSubgroup(group, 'OME');
  const series = paths.parse(described && omeOf(described).series);
  return series.length > 0 ? series : numberedSubgroups(group);
}

/** `0`, `1` and so on, as far as they exist. A store cannot be listed, so they are tried in turn. */
export async function numberedSubgroups(group: Group): Promise<string[]> {
  const names: string[] = [];
  while (names.length < MAX_PROBED && (await readSubgroup(group, String(names.length))))
    names.push(String(names.length));
  return names;
}

/** The images in a well's folder. Some writers leave out the list, and then the numbered ones are taken. */
export async function listWell({
  store,
  format
}: Pick<Group, 'store' | 'format'>): Promise<{ images: WellImage[]; isStated: boolean }> {
  const well = await readGroup(store, format);
  if (well && isWell(well)) return { images: readWell(well), isStated: true };
  const found = await numberedSubgroups({ store, format, attributes: {} });
  if (found.length === 0)
    throw new MissingError(store.location, 'is listed but was never written.');
  return { images: found.map((path) => ({ path })), isStated: false };
}

async function listIn(
  group: Group
): Promise<{ noun: string; paths: string[]; notes: string[] } | undefined> {
  const ome = omeOf(group);
  if ('bioformats2raw.layout' in ome)
    return { noun: 'Series', paths: await seriesOf(group), notes: [] };
  if ('labels' in ome) return { noun: 'Label image', paths: paths.parse(ome.labels), notes: [] };
  if (!('scene' in ome)) return undefined;
  const inputs = scene.safeParse(ome.scene).data?.coordinateTransformations ?? [];
  const members = inputs.flatMap(({ input }) =>
    typeof input === 'string' ? input : (input.path ?? [])
  );
  const notes = [
    'The images of this scene are shown one at a time. The transformations between them are not applied.'
  ];
  return { noun: 'Image', paths: [...new Set(members)], notes };
}

async function bareArray(store: Store, group: Group | undefined): Promise<Pyramid | undefined> {
  const format = group?.format ?? 2;
  const array = await openArray(store, format).catch((error: unknown) => {
    if (!(error instanceof MissingError)) throw error;
  });
  if (!array) return undefined;
  if (array.shape.length < 2)
    throw new StoreError(
      store.location,
      'is an array with fewer than two axes, so it is not an image.'
    );
  return new Pyramid({ store, format, attributes: {} }, multiscaleOfArray(array.shape));
}

function explainNoImage(group: Group | undefined): string {
  if (!group)
    return 'is not an OME-Zarr store: no .zattrs or zarr.json was found there. Check the path.';
  const ome = omeOf(group);
  if (ome.type === 'collection' || isObject(ome.collection))
    return 'is an OME-Zarr collection, which Platework cannot open. Open one of its images.';
  if (group.format === 2 && 'attributes' in group.attributes)
    return 'has Zarr 3 metadata in a file named .zattrs. That file should be zarr.json.';
  if ('spatialdata_attrs' in group.attributes)
    return 'is a SpatialData store. Open one of the folders in its "images" or "labels".';
  return 'is a Zarr group, but not an OME-Zarr image, well or plate. Open the folder above it, or one inside it.';
}

/** What a store holds, going by its structure and not by the version that it states. */
export async function readContents(store: Store): Promise<Contents> {
  const group = await readGroup(store);
  if (group) {
    const notes = versionNotes(group);
    if (isPlate(group)) return { kind: 'plate', group, plate: readPlate(group), notes };
    if (isWell(group)) return { kind: 'well', group, notes };
    if ('multiscales' in omeOf(group)) return { kind: 'image', pyramid: new Pyramid(group), notes };
    const list = await listIn(group);
    if (list?.paths.length === 0) throw new StoreError(store.location, 'lists no images.');
    if (list) return { kind: 'list', group, ...list, notes: [...notes, ...list.notes] };
  }
  const pyramid = await bareArray(store, group);
  if (pyramid) return { kind: 'image', pyramid, notes: [] };
  const marked =
    group ?? ((await store.get('/.zgroup')) && { store, format: 2 as const, attributes: {} });
  throw new MissingError(store.location, explainNoImage(marked));
}
