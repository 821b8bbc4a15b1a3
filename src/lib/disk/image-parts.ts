import { Image } from '../ngff/image';
import { writableOme } from '../ngff/ome';
import { comparePixels } from '../ngff/same-pixels';
import { readTableInfo, type Backend, type Table, type TableInfo } from '../ngff/tables/table';
import { writeTable } from '../ngff/tables/write-table';
import { readSubgroup, type Group } from '../zarr/group';
import { addToList } from '../zarr/json';
import type { WritableStore } from '../zarr/store';
import { editAttributes } from './attributes';
import { diskStore } from './disk-store';
import { publish, withStaging } from './staging';

type ImageFolder = Pick<Group, 'store' | 'format'>;

/** Writes a member of `labels` or `tables` whole, then lists it there. */
export async function addPart(
  { store, format }: ImageFolder,
  collection: 'labels' | 'tables',
  name: string,
  write: (store: WritableStore) => Promise<void>
): Promise<void> {
  const folder = `${store.location}/${collection}`;
  await withStaging(store.location, async (staged) => {
    await write(diskStore(staged));
    await publish(staged, `${folder}/${name}`);
  });
  await editAttributes(folder, format, (attributes) => {
    // Tables are Fractal's convention and not NGFF's, so their list is never under `ome`.
    const holder = collection === 'labels' ? writableOme(attributes, format) : attributes;
    addToList(holder, collection, name);
  });
}

/** Takes the tables about a label image off the list, and gives their names. Their files stay. */
async function unlistTablesOf(image: Image, label: string): Promise<string[]> {
  const stale: string[] = [];
  for (const name of await image.tableNames()) {
    const table = await readSubgroup(image.group, `tables/${name}`);
    if (table && readTableInfo(table).label === label) stale.push(name);
  }
  if (stale.length === 0) return [];
  await editAttributes(`${image.group.store.location}/tables`, image.group.format, (attributes) => {
    attributes.tables = [attributes.tables].flat().filter((name) => !stale.includes(String(name)));
  });
  return stale;
}

/**
 * If the new labels differ from ones that they replace, the rows of the old tables would describe
 * other objects. Those tables are unlisted first, and their names are returned.
 */
export async function addLabel(
  image: Image,
  name: string,
  write: (store: WritableStore) => Promise<void>
): Promise<string[]> {
  let stale: string[] = [];
  await addPart(image.group, 'labels', name, async (store) => {
    await write(store);
    const existing = await readSubgroup(image.group, `labels/${name}`);
    if (existing && (await comparePixels(existing, await Image.open(store))) !== 'same')
      stale = await unlistTablesOf(image, name);
  });
  return stale;
}

export function addTable(
  image: ImageFolder,
  name: string,
  table: Table,
  info: TableInfo & { backend?: Backend }
): Promise<void> {
  return addPart(image, 'tables', name, (store) => writeTable(store, image.format, table, info));
}
