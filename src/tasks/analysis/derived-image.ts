import { basename } from 'node:path';
import type { ImageUpdate } from '$lib/contract/task-protocol';
import type { DisplayRange } from '$lib/imaging/contrast';
import { limitsOf, type PixelType } from '$lib/imaging/pixel-type';
import { channelEntry, storedChannels, type Channel } from '$lib/ngff/channels';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import type { Image } from '$lib/ngff/image';
import { omeOf, versioned } from '$lib/ngff/ome';
import { provenanceOf, recording } from '$lib/ngff/provenance';
import { readTable } from '$lib/ngff/tables/read-table';
import { readTableInfo, type TableInfo } from '$lib/ngff/tables/table';
import type { Volume } from '$lib/ngff/volume';
import { layoutLike, PyramidWriter } from '$lib/ngff/write/pyramid-writer';
import { StoreError } from '$lib/zarr/errors';
import { isObject, type JsonObject } from '$lib/zarr/json';
import type { Log } from '../protocol/declare';
import { publishImage, type NewImage } from '../shared/publish-image';
import { siblingImage } from '../shared/sibling-image';
import { locationOf } from './lookups';

// An image that is made from another goes to the same well of a new plate. Its origin is never touched.

/** The channels with all that is stored of them. `windowOf` gives each one's display range for the new values. */
export function channelsLike(
  image: Image,
  pixelType: PixelType,
  windowOf: (channel: Channel) => DisplayRange | undefined = ({ window }) => window
): JsonObject[] {
  const stored = storedChannels(omeOf(image.group));
  return image.channels.map((channel) => ({
    ...stored[channel.index],
    ...channelEntry({ ...channel, window: windowOf(channel) }, limitsOf(pixelType))
  }));
}

export async function tablesOf(
  image: Image,
  isWanted: (info: TableInfo) => boolean,
  log: Log
): Promise<NewImage['tables']> {
  const tables = [];
  for (const name of await image.tableNames()) {
    try {
      const group = await image.table(name);
      const info = readTableInfo(group);
      if (isWanted(info)) tables.push({ name, info, table: await readTable(group) });
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
      log.warn(`The table "${name}" was not copied: ${error.message}`);
    }
  }
  return tables;
}

/** A label image with the metadata of `model`, and the pixels of `volume`. */
export function labelLike(
  name: string,
  model: Image,
  volume: Volume = volumeOfLevel(model.finest)
): NonNullable<NewImage['labels']>[number] {
  const layout = {
    ...layoutLike(model),
    size: volume.size,
    levelCount: model.multiscale.levels.length
  };
  const stated = omeOf(model.group)['image-label'];
  return {
    name,
    async write(store) {
      const writer = new PyramidWriter(store, layout, 'labels');
      await writer.write(volume);
      await writer.finish(
        name,
        {
          'image-label': versioned(
            { source: { image: '../../' }, ...(isObject(stated) && stated) },
            layout.format
          )
        },
        recording(provenanceOf(model.group))
      );
    }
  };
}

/** For new values of the same objects: the labels and every table but those of measurements, which would be out of date. */
export async function partsLike(
  image: Image,
  log: Log
): Promise<Pick<NewImage, 'labels' | 'tables'>> {
  const labels = (await image.labelNames()).map(async (name) =>
    labelLike(name, await image.label(name))
  );
  return {
    labels: await Promise.all(labels),
    tables: await tablesOf(image, ({ type }) => type !== 'feature_table', log)
  };
}

export async function publishDerived(
  origin: Image,
  suffix: string,
  volume: Volume,
  parts: Pick<NewImage, 'layout' | 'channels' | 'labels' | 'tables' | 'overwrite'>,
  log: Log
): Promise<ImageUpdate> {
  const target = await siblingImage(locationOf(origin), suffix);
  const write: NewImage['write'] = (writer) => writer.write(volume, {}, log.progress);
  await publishImage(
    { ...parts, url: target.url, name: basename(target.url), write },
    log,
    target.parent
  );
  await target.register();
  return { zarr_url: target.url, origin: locationOf(origin), attributes: target.attributes };
}
