import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { isBelow } from '$lib/contract/images';
import { editAttributes } from '$lib/disk/attributes';
import { digestOf, listFiles } from '$lib/disk/listing';
import { fileExists, openStore, storeAt } from '$lib/disk/open-store';
import { ResumableStaging } from '$lib/disk/resumable';
import { publish } from '$lib/disk/staging';
import { zipFolder } from '$lib/disk/zip-folder';
import { openRoot } from '$lib/ngff/ome';
import { readPlate } from '$lib/ngff/plate';
import { RECORD, recordOf } from '$lib/ngff/provenance';
import { readGroup, type Group } from '$lib/zarr/group';
import type { WritableStore } from '$lib/zarr/store';
import { version } from '../../package.json';
import { compoundTask, type Log } from './protocol/declare';
import { attributesFor } from './repacking/change-version';
import { keepOwnParts } from './repacking/own-parts';
import type { Repacking } from './repacking/repack-levels';
import { repackMembers, repackTree } from './repacking/repack-tree';
import { groupBy } from './shared/group-by';
import { realLocation, resolveLocation } from '$lib/disk/locations';
import { outputFolder, outputName, overwrite } from './shared/names';
import { originMark } from './shared/origin-mark';
import { placeInPlate, registerLike, withSuffix } from './shared/sibling-image';
import {
  formatOf,
  MOST_LEVELS,
  ngffVersion,
  storageFields,
  storageOf
} from './shared/storage-settings';

const layoutFields = {
  ngff_version: ngffVersion
    .optional()
    .meta({ title: 'NGFF version', description: 'Leave it empty to keep the version.' }),
  add_levels: z.int().min(0).max(MOST_LEVELS).default(0).meta({
    title: 'Levels to add',
    description: 'Coarser ones, which make a large image quicker to look at.'
  }),
  storage: z.strictObject(storageFields).prefault({}).meta({
    title: 'Storage',
    description: 'How the pixels are laid out in files.',
    'x-advanced': true
  })
};

const imagePlan = z.object({
  ...layoutFields,
  /** The new plate, or the new image if it has none. */
  copy: z.string(),
  /** See `originMark`. */
  mark: z.string(),
  /** With these, the unit packs them all into a zip. */
  zipped: z.array(z.string()).optional(),
  dir: z.string(),
  overwrite
});

type Plan = z.infer<typeof imagePlan>;

function repackingOf({ ngff_version, add_levels, storage }: Plan, original: Group): Repacking {
  return {
    format: ngff_version ? formatOf(ngff_version) : original.format,
    storage: storageOf(storage),
    levelCount: (existing) =>
      (storage.levels ?? (storage.preset === 'machine_learning' ? 1 : existing)) + add_levels
  };
}

/** All of a plate but its wells, which list themselves as they are copied. */
async function copyPlateItself(plate: Group, folder: string, plan: Plan): Promise<void> {
  const repacking = repackingOf(plan, plate);
  const rows = readPlate(plate).wells.map(({ path }) => path.split('/')[0]);
  const files = (await listFiles(plate.store.location, rows)).map(({ path }) => path);
  await repackMembers(plate.store, files, storeAt(folder), repacking);
  const { ome, ...others } = attributesFor(repacking.format, plate, { plate: undefined });
  await editAttributes(folder, repacking.format, (attributes) => {
    Object.assign(attributes, others, ome ? { ome: { ...(attributes.ome ?? {}), ...ome } } : {});
    attributes[RECORD] = { copy_of: plan.mark };
  });
}

async function requireRoom(target: string, root: string, { mark }: Plan): Promise<void> {
  if (isBelow(`${realLocation(dirname(target))}/`, realLocation(root)) || isBelow(target, root))
    throw new Error(`The output folder lies inside ${root}. Choose one outside it.`);
  const isZip = target.endsWith('.zip');
  if (isZip && !(await fileExists(target))) return;
  const existing = await readGroup(await openStore(target));
  if (existing && recordOf(existing).copy_of !== mark)
    throw new Error(
      `${target} exists, and is not a copy of ${root}. Choose another folder or suffix.`
    );
}

/** Builds an output from `images` in a folder that an interrupted run leaves for the next. */
async function build(
  target: string,
  images: string[],
  plan: Plan,
  { progress, provenance }: Log,
  assemble: (
    staging: ResumableStaging,
    copy: (url: string, to: WritableStore) => Promise<void>
  ) => Promise<string>
): Promise<void> {
  const exists = plan.zipped ? await fileExists(target) : await readGroup(storeAt(target));
  if (exists && !plan.overwrite)
    throw new Error(
      `${target} exists. Choose another suffix, or switch on "Replace earlier results" (overwrite).`
    );
  const stamps = [];
  for (const url of images) stamps.push(digestOf(await listFiles(url)));
  const staging = new ResumableStaging(
    dirname(plan.copy),
    target,
    digestOf([version, plan, stamps])
  );
  const built = await assemble(staging, async (url, to) => {
    const group = await openRoot(storeAt(url));
    await repackTree(
      group.store,
      (await listFiles(url)).map(({ path }) => path),
      to,
      { ...repackingOf(plan, group), progress },
      { provenance, copy_of: (await placeInPlate(url)) ? undefined : plan.mark }
    );
    staging.requireWhole();
  });
  await publish(built, target);
  staging.discard();
}

async function writeZip(images: string[], plan: Plan, log: Log): Promise<void> {
  const target = `${plan.copy}.zip`;
  await build(target, images, plan, log, async (staging, copy) => {
    for (const [index, url] of images.entries()) {
      const place = await placeInPlate(url);
      await copy(
        url,
        staging.store().child(place ? `${place.wellPath}/${place.listing.path}` : '')
      );
      if (!place) continue;
      if (index === 0) await copyPlateItself(place.plate, staging.folder, plan);
      await registerLike(
        place,
        staging.folder,
        basename(plan.copy, '.zarr'),
        repackingOf(plan, place.plate).format
      );
    }
    const archive = join(dirname(staging.folder), 'archive.zip');
    await zipFolder(staging.folder, archive);
    return archive;
  });
  log.info(`Wrote ${target}.`);
}

export const repackOmeZarr = compoundTask({
  name: 'Repack OME-Zarr',
  category: 'Export',
  tags: ['OME-Zarr', 'Chunks', 'Shards', 'Zip', 'S3'],
  docs: 'Copies each plate with its labels and tables, into other chunks, another NGFF version, more levels, or a zip. Pixel values are not changed. Later steps work on the copy if it is a folder in the dataset.',
  outputTypes: { repacked: true },

  args: {
    ...layoutFields,
    zip: z.boolean().default(false).meta({
      title: 'Write a zip',
      description: 'One file for each plate, to send or to archive.'
    }),
    output_folder: outputFolder.meta({
      description: 'A folder or an s3:// address. Leave it empty for the dataset’s folder.'
    }),
    suffix: outputName.default('repacked').meta({
      title: 'Suffix',
      description: 'It is added to the name of each plate.',
      'x-advanced': true
    }),
    overwrite
  },

  outlook: ({ suffix, zip, output_folder }) => ({
    onlyCopies: true,
    suffix: zip || output_folder ? undefined : suffix
  }),
  imagePlan,

  async plan({ dir, urls }, { zip, output_folder, suffix, ...settings }) {
    const placed = [];
    for (const url of urls) placed.push({ url, place: await placeInPlate(url) });
    const stores = groupBy(placed, ({ url, place }) => place?.plate.store.location ?? url);
    // A rerun is also given the copies of the run before, and what later steps made of them.
    const roots = [...stores.keys()];
    const earlier = roots.map((root) => withSuffix(root, suffix).replace(/(\.ome)?\.zarr$/, ''));
    for (const root of roots)
      if (
        earlier.some(
          (copy) => root.startsWith(copy) && /^(_|(\.ome)?(\.zarr)?$)/.test(root.slice(copy.length))
        )
      )
        stores.delete(root);
    const units = [];
    const copies = new Set<string>();
    for (const [root, images] of stores) {
      const folder = output_folder ? resolveLocation(output_folder) : dirname(root);
      const copy = `${folder}/${withSuffix(basename(root), suffix)}`;
      const plan: Plan = { ...settings, dir, copy, mark: originMark(copy, root) };
      if (copies.has(plan.copy) || realLocation(plan.copy) === realLocation(root))
        throw new Error(
          `${plan.copy} would hold two different things. Choose another folder or suffix.`
        );
      copies.add(plan.copy);
      await requireRoom(zip ? `${copy}.zip` : copy, root, plan);
      const [{ url, place }] = images;
      if (zip) {
        units.push({ url, plan: { ...plan, zipped: images.map((image) => image.url) } });
        continue;
      }
      const existing = place && (await readGroup(storeAt(plan.copy)));
      if (place && existing && existing.format !== repackingOf(plan, place.plate).format)
        throw new Error(
          `${plan.copy} exists in another NGFF version. Choose another suffix, or remove it.`
        );
      if (place && (!existing || plan.overwrite))
        await copyPlateItself(place.plate, plan.copy, plan);
      units.push(...images.map((image) => ({ url: image.url, plan })));
    }
    return units;
  },

  async run(url, plan, log) {
    if (plan.zipped) return void (await writeZip(plan.zipped, plan, log));
    const place = await placeInPlate(url);
    const target = place ? `${plan.copy}/${place.wellPath}/${place.listing.path}` : plan.copy;
    await build(target, [url], plan, log, async (staging, copy) => {
      await copy(url, staging.store());
      await keepOwnParts(target, staging.folder, storageOf(plan.storage));
      return staging.folder;
    });
    if (place)
      await registerLike(
        place,
        plan.copy,
        basename(plan.copy, '.zarr'),
        repackingOf(plan, place.plate).format
      );
    log.info(`Wrote ${target}.`);
    const attributes = place ? { plate: basename(plan.copy) } : undefined;
    return isBelow(target, plan.dir) ? { zarr_url: target, origin: url, attributes } : undefined;
  }
});
