import { basename } from 'node:path';
import { z } from 'zod';
import { countOf } from '$lib/contract/text';
import { storeAt } from '$lib/disk/open-store';
import { Projection, PROJECTION_METHODS, type ProjectionMethod } from '$lib/imaging/projection';
import { channelEntry } from '$lib/ngff/channels';
import { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { layoutLike, type PyramidWriter } from '$lib/ngff/write/pyramid-writer';
import { readTable } from '$lib/ngff/tables/read-table';
import { flattenRegions } from '$lib/ngff/tables/regions';
import { readTableInfo } from '$lib/ngff/tables/table';
import { StoreError } from '$lib/zarr/errors';
import type { JsonObject } from '$lib/zarr/json';
import { parallelTask, type Log } from './protocol/declare';
import { overwrite } from './shared/names';
import { publishImage, type NewImage } from './shared/publish-image';
import { siblingImage } from './shared/sibling-image';

/** The names that Fractal gives to projected plates. */
const SUFFIXES = { maximum: 'mip', minimum: 'minip', mean: 'meanip', sum: 'sumip' };
/** As in Fractal, the one plane of a projection is 1 µm deep. */
const THICKNESS = 1;

async function projectPlanes(
  level: Level,
  method: ProjectionMethod,
  writer: PyramidWriter,
  log: Log
): Promise<void> {
  for (let t = 0; t < level.size.t; t++) {
    for (let c = 0; c < level.size.c; c++) {
      const projection = new Projection(method, await level.readPlane({ t, c, z: 0 }));
      for (let z = 1; z < level.size.z; z++) projection.add(await level.readPlane({ t, c, z }));
      const { plane, clippedPixels } = projection.finish();
      if (clippedPixels > 0) {
        const pixels = countOf(clippedPixels, 'pixel');
        log.warn(`The sum was clipped at ${pixels} of channel ${c}. The mean would not clip.`);
      }
      await writer.writePlane({ t, c }, plane);
    }
  }
}

/** Tables of objects are left behind, since their labels are. */
async function projectRegionTables(image: Image, log: Log): Promise<NewImage['tables']> {
  const tables = [];
  for (const name of await image.tableNames()) {
    const group = await image.table(name);
    const info = readTableInfo(group);
    if (info.type !== 'roi_table') continue;
    try {
      tables.push({ name, info, table: flattenRegions(await readTable(group), THICKNESS) });
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
      log.warn(`The table "${name}" was not copied: ${error.message}`);
    }
  }
  return tables;
}

function projectChannels({ channels, finest }: Image, method: ProjectionMethod): JsonObject[] {
  const gain = method === 'sum' ? finest.size.z : 1;
  const [, highest] = finest.limits;
  return channels.map(({ window, ...channel }) => {
    const scaled = window && {
      start: Math.min(highest - 1, window.start * gain),
      end: Math.min(highest, window.end * gain)
    };
    return channelEntry({ ...channel, window: scaled }, finest.limits);
  });
}

export const projectAlongZ = parallelTask({
  name: 'Project along Z',
  category: 'Image processing',
  tags: ['Projection', '3D'],
  docs: 'Flattens each z stack to one plane and writes it to a new plate. Later steps work on the flat images.',
  inputTypes: { is_3D: true },
  outputTypes: { is_3D: false },

  args: {
    method: z.enum(PROJECTION_METHODS).default('maximum').meta({
      title: 'Method',
      description:
        'The maximum suits most fluorescence images. The pixel type is kept, so means are rounded down and sums can clip.'
    }),
    overwrite
  },

  async run(url, { method, overwrite }, log) {
    const image = await Image.open(storeAt(url));
    if (image.finest.size.z === 1) {
      throw new Error(
        `${url} has a single plane, so there is nothing to project. Remove this step.`
      );
    }
    const layout = layoutLike(image);
    const target = await siblingImage(url, SUFFIXES[method]);
    const projected: NewImage = {
      url: target.url,
      name: basename(target.url),
      layout: {
        ...layout,
        size: { ...layout.size, z: 1 },
        pixelSize: { ...layout.pixelSize, z: THICKNESS }
      },
      channels: projectChannels(image, method),
      tables: await projectRegionTables(image, log),
      overwrite,
      write: (writer) => projectPlanes(image.finest, method, writer, log)
    };
    await publishImage(projected, log, target.parent);
    await target.register();
    return { zarr_url: target.url, origin: url, attributes: target.attributes };
  }
});
