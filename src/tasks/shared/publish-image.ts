import { isDeepStrictEqual } from 'node:util';
import { editAttributes } from '$lib/disk/attributes';
import { diskStore } from '$lib/disk/disk-store';
import { addTable } from '$lib/disk/image-parts';
import { publish, withStaging } from '$lib/disk/staging';
import { storedChannels } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import { omeOf, versioned, writableOme } from '$lib/ngff/ome';
import { PyramidWriter, type PyramidLayout } from '$lib/ngff/pyramid-writer';
import { holdsSamePixels } from '$lib/ngff/same-pixels';
import type { Table, TableInfo } from '$lib/ngff/tables/table';
import { readGroup, type Group } from '$lib/zarr/group';
import { ensureObject, isObject, type JsonObject } from '$lib/zarr/json';
import type { Log } from '../protocol/declare';

export interface NewImage {
  url: string;
  name: string;
  layout: PyramidLayout;
  /** The entries of `omero.channels`. */
  channels: JsonObject[];
  tables: { name: string; table: Table; info: TableInfo }[];
  /** Whether an image with other pixels may be replaced. */
  overwrite: boolean;
  writePlanes(writer: PyramidWriter): Promise<void>;
}

/** The attribute that remembers the channels as the task last wrote them. */
const RECORD = 'platework';

/** Takes each value that the task now writes differently, and keeps what a user has edited since. */
function mergeChannels(existing: Group, channels: JsonObject[]): JsonObject[] {
  const record = existing.attributes[RECORD];
  const lastWritten = storedChannels({ omero: isObject(record) ? record : {} });
  const current = storedChannels(omeOf(existing));
  return channels.map((channel, index) => {
    const changed = Object.entries(channel).filter(
      ([key, value]) => !isDeepStrictEqual(value, lastWritten[index]?.[key])
    );
    return { ...channel, ...current[index], ...Object.fromEntries(changed) };
  });
}

async function refreshMetadata(existing: Group, image: NewImage): Promise<void> {
  const { format, store } = existing;
  await editAttributes(store.location, format, (attributes) => {
    const omero = ensureObject(writableOme(attributes, format), 'omero');
    omero.channels = mergeChannels(existing, image.channels);
    ensureObject(attributes, RECORD).channels = image.channels;
  });
}

/**
 * Writes an image whole or not at all. A rerun that gives the same pixels leaves the image in
 * place, so its labels, tables and channel edits survive.
 */
export function publishImage(image: NewImage, log: Log, scratchParent: string): Promise<void> {
  const { url, layout, channels } = image;
  return withStaging(scratchParent, async (staged) => {
    const folder = { store: diskStore(staged), format: layout.format };
    const writer = new PyramidWriter(folder.store, layout, 'intensities');
    await image.writePlanes(writer);
    const omero = versioned({ channels }, layout.format);
    await writer.finish(image.name, { omero }, { [RECORD]: { channels } });

    const existing = await readGroup(diskStore(url));
    const isSame = existing && (await holdsSamePixels(existing, await Image.open(folder.store)));
    if (existing && !isSame && !image.overwrite) {
      throw new Error(
        `${url} already holds a different image. Choose another name for the output, or switch on "Replace earlier results" (overwrite).`
      );
    }
    for (const { name, table, info } of image.tables) {
      await addTable(isSame ? existing : folder, name, table, info);
    }
    if (isSame) {
      await refreshMetadata(existing, image);
      log.info(`${url} already has these pixels. Its labels and tables were kept.`);
    } else {
      publish(staged, url);
      log.info(existing ? `Replaced ${url}, with its labels and tables.` : `Wrote ${url}.`);
    }
  });
}
