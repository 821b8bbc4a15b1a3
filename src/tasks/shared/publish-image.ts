import { isDeepStrictEqual } from 'node:util';
import { editAttributes } from '$lib/disk/attributes';
import { diskStore } from '$lib/disk/disk-store';
import { addLabel, addTable } from '$lib/disk/image-parts';
import { storeAt } from '$lib/disk/open-store';
import { publish, withStaging } from '$lib/disk/staging';
import { storedChannels } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import { omeOf, versioned, writableOme } from '$lib/ngff/ome';
import { RECORD, recordOf } from '$lib/ngff/provenance';
import { Pyramid } from '$lib/ngff/pyramid';
import { PyramidWriter, type PyramidLayout } from '$lib/ngff/write/pyramid-writer';
import { comparePixels } from '$lib/ngff/same-pixels';
import type { Table, TableInfo } from '$lib/ngff/tables/table';
import { readGroup, type Group } from '$lib/zarr/group';
import { ensureObject, type JsonObject } from '$lib/zarr/json';
import type { WritableStore } from '$lib/zarr/store';
import type { Log } from '../protocol/declare';

export interface NewImage {
  url: string;
  name: string;
  layout: PyramidLayout;
  /** The entries of `omero.channels`. */
  channels: JsonObject[];
  tables: { name: string; table: Table; info: TableInfo }[];
  labels?: { name: string; write(store: WritableStore): Promise<void> }[];
  /** Whether an image with other pixels may be replaced. */
  overwrite: boolean;
  holdsLabels?: boolean;
  write(writer: PyramidWriter): Promise<void>;
}

/** Takes each value that the task now writes differently, and keeps what a user has edited since. */
function mergeChannels(existing: Group, channels: JsonObject[]): JsonObject[] {
  const lastWritten = storedChannels({ omero: recordOf(existing) });
  const current = storedChannels(omeOf(existing));
  return channels.map((channel, index) => {
    const changed = Object.entries(channel).filter(
      ([key, value]) => !isDeepStrictEqual(value, lastWritten[index]?.[key])
    );
    return { ...channel, ...current[index], ...Object.fromEntries(changed) };
  });
}

/** `notes` go into the record. */
export async function refreshMetadata(
  existing: Group,
  image: NewImage,
  { provenance }: Log,
  notes: JsonObject = {}
): Promise<void> {
  const { format, store } = existing;
  await editAttributes(store.location, format, (attributes) => {
    const omero = ensureObject(writableOme(attributes, format), 'omero');
    omero.channels = mergeChannels(existing, image.channels);
    Object.assign(ensureObject(attributes, RECORD), {
      channels: image.channels,
      provenance,
      ...notes
    });
  });
}

/** Writes the pixels and the metadata into a staging folder. */
export async function stageImage(image: NewImage, store: WritableStore): Promise<void> {
  const { layout, channels } = image;
  const writer = new PyramidWriter(store, layout, image.holdsLabels ? 'labels' : 'intensities');
  await image.write(writer);
  const ome = {
    omero: versioned({ channels }, layout.format),
    ...(image.holdsLabels && { 'image-label': versioned({}, layout.format) })
  };
  await writer.finish(image.name, ome, { [RECORD]: { channels } });
}

/** The staged image would replace another, which was not allowed. */
export class OccupiedError extends Error {}

/** Whether the levels of one could stand in for those of the other. */
function isLaidOutAlike(existing: Group, fresh: Image): boolean {
  const describe = ({ group, multiscale }: Pyramid): string =>
    JSON.stringify([
      group.format,
      multiscale.dimensions,
      multiscale.levels.map(({ path }) => path)
    ]);
  return describe(new Pyramid(existing)) === describe(fresh);
}

export interface Renewal {
  /** For the record. */
  notes: JsonObject;
  /** Whether what is there is known to be this image with chunks lost, if it cannot be read or even if it can. */
  isDamaged(existing: Group, isReadable: boolean): Promise<boolean>;
}

/**
 * Puts a staged image in its place. One with the same pixels stays there, so its labels, tables and
 * channel edits survive. With `renewal` its chunks are replaced all the same.
 */
export async function settleImage(
  image: NewImage,
  staged: string,
  log: Log,
  renewal?: Renewal
): Promise<void> {
  const { url } = image;
  const fresh = await Image.open(diskStore(staged));
  const existing = await readGroup(storeAt(url));
  const verdict = existing && (await comparePixels(existing, fresh));
  const isSame =
    existing &&
    (verdict === 'same' || (await renewal?.isDamaged(existing, verdict === 'different')));
  const kept = isSame && (!renewal || isLaidOutAlike(existing, fresh)) ? existing : undefined;
  if (existing && !kept && !image.overwrite) {
    const what = isSame
      ? 'this image with other axes or levels'
      : 'an image with other pixels or another pixel size';
    throw new OccupiedError(
      `${url} already holds ${what}. Choose another name for the output, or switch on "Replace earlier results" (overwrite), which also removes its labels and tables.`
    );
  }
  for (const { name, write } of image.labels ?? [])
    await addLabel(kept ? await Image.of(kept) : fresh, name, write);
  for (const { name, table, info } of image.tables)
    await addTable(kept ?? fresh.group, name, table, info);
  if (!kept) {
    await refreshMetadata(fresh.group, image, log, renewal?.notes);
    await publish(staged, url);
    return log.info(existing ? `Replaced ${url}, with its labels and tables.` : `Wrote ${url}.`);
  }
  for (const { path } of renewal ? fresh.multiscale.levels : [])
    await publish(`${staged}/${path}`, `${url}/${path}`);
  await refreshMetadata(kept, image, log, renewal?.notes);
  log.info(
    verdict === 'same'
      ? `${url} already has these pixels. Its labels and tables were kept.`
      : `${url} had lost chunks, and was mended. Its labels and tables were kept.`
  );
}

/** Writes an image whole or not at all. */
export function publishImage(image: NewImage, log: Log, scratchParent: string): Promise<void> {
  return withStaging(scratchParent, async (staged) => {
    await stageImage(image, diskStore(staged));
    await settleImage(image, staged, log);
  });
}
