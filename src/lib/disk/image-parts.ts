import { join } from 'node:path';
import type { Image } from '../ngff/image';
import { writableOme } from '../ngff/ome';
import { writeAnnData } from '../ngff/tables/anndata-writer';
import type { Table, TableInfo } from '../ngff/tables/table';
import type { Group } from '../zarr/group';
import type { WritableStore } from '../zarr/store';
import { editAttributes } from './attributes';
import { diskStore } from './disk-store';
import { publish, withStaging } from './staging';

type ImageFolder = Pick<Group, 'store' | 'format'>;

/** Writes a member of `labels` or `tables` whole, then lists it there. */
async function addPart(
  { store, format }: ImageFolder,
  collection: 'labels' | 'tables',
  name: string,
  write: (store: WritableStore) => Promise<void>
): Promise<void> {
  const folder = join(store.location, collection);
  await withStaging(store.location, async (staged) => {
    await write(diskStore(staged));
    publish(staged, join(folder, name));
  });
  await editAttributes(folder, format, (attributes) => {
    // Tables are Fractal's convention and not NGFF's, so their list is never under `ome`.
    const holder = collection === 'labels' ? writableOme(attributes, format) : attributes;
    const listed: unknown[] = Array.isArray(holder[collection]) ? holder[collection] : [];
    holder[collection] = [...new Set([...listed, name])];
  });
}

export function addLabel(
  image: Image,
  name: string,
  write: (store: WritableStore) => Promise<void>
): Promise<void> {
  return addPart(image.group, 'labels', name, write);
}

export function addTable(
  image: ImageFolder,
  name: string,
  table: Table,
  info: TableInfo
): Promise<void> {
  return addPart(image, 'tables', name, (store) => writeAnnData(store, image.format, table, info));
}
