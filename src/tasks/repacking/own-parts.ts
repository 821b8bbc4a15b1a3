import { addPart } from '$lib/disk/image-parts';
import { listFiles } from '$lib/disk/listing';
import { storeAt } from '$lib/disk/open-store';
import { Image } from '$lib/ngff/image';
import { comparePixels } from '$lib/ngff/same-pixels';
import type { Storage } from '$lib/ngff/write/storage';
import { readGroup } from '$lib/zarr/group';
import { repackTree } from './repack-tree';

/** Hands the labels and tables that were made on an earlier copy to the staged one, if it has the same pixels. */
export async function keepOwnParts(
  earlier: string,
  staged: string,
  storage: Storage
): Promise<void> {
  const existing = await readGroup(storeAt(earlier));
  if (!existing) return;
  const fresh = await Image.open(storeAt(staged));
  if ((await comparePixels(existing, fresh)) !== 'same') return;
  const old = await Image.of(existing);
  const repacking = {
    format: fresh.group.format,
    storage,
    levelCount: () => fresh.multiscale.levels.length
  };
  for (const [collection, list] of [
    ['labels', 'labelNames'],
    ['tables', 'tableNames']
  ] as const) {
    const copied = await fresh[list]();
    for (const name of (await old[list]()).filter((each) => !copied.includes(each))) {
      const part = existing.store.child(`${collection}/${name}`);
      const files = (await listFiles(part.location)).map(({ path }) => path);
      await addPart(fresh.group, collection, name, (store) =>
        repackTree(part, files, store, repacking)
      );
    }
  }
}
