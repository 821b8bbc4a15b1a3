import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { diskStore } from '$lib/disk/disk-store';
import { addLabel, addTable } from '$lib/disk/image-parts';
import { registerImage } from '$lib/disk/plate-registry';
import { Image } from '$lib/ngff/image';
import { readTable } from '$lib/ngff/tables/read-table';
import { regionOfArea, regionTable } from '$lib/ngff/tables/regions';
import { ANY_BLOCK } from '$lib/ngff/volume';
import { PyramidWriter } from '$lib/ngff/write/pyramid-writer';
import { scratch } from './platework';
import { runTask } from './task-units';

const ONES = { t: 1, c: 1, z: 1, y: 1, x: 1 };

export const open = (url) => Image.open(diskStore(url));
export const newPath = (name = 'a.zarr') => join(scratch(onTestFinished), name);

async function write(
  store,
  valueAt,
  { size, pixelSize, pixelType = 'uint16', levelCount, storage },
  content,
  ome
) {
  const layout = {
    format: 2,
    dimensions: [...'tczyx'].filter((axis) => 'zyx'.includes(axis) || size[axis]),
    size: { ...ONES, ...size },
    pixelSize: { ...ONES, ...pixelSize },
    calibrated: true,
    levelCount,
    storage
  };
  const writer = new PyramidWriter(store, layout, content);
  await writer.write({
    size: layout.size,
    pixelType,
    block: ANY_BLOCK,
    async paint(plane, { data, x, y, width, height }) {
      for (let i = 0; i < width * height; i++)
        data[i] = valueAt(x + (i % width), y + Math.floor(i / width), plane);
    }
  });
  await writer.finish('drawn', ome);
}

/** `valueAt` gets x, y and the plane. Each channel's name is its wavelength id too. */
export async function drawImage(valueAt, { url = newPath(), channels = ['DAPI'], ...settings }) {
  const omero = {
    channels: channels.map((label) => ({ label, wavelength_id: label, color: 'FFFFFF' }))
  };
  await write(
    diskStore(url),
    valueAt,
    { ...settings, size: { ...settings.size, c: channels.length } },
    'intensities',
    { omero }
  );
  return url;
}

/** An image at `PLATE/B/02/ROUND`. */
export async function drawRound(plate, path, valueAt, settings) {
  const url = await drawImage(valueAt, { ...settings, url: join(plate, path) });
  const names = (list) => list.map((name) => ({ name }));
  const layout = {
    rows: names(['A', 'B']),
    columns: names(['01', '02', '03']),
    acquisitions: [{ id: Number(basename(url)) }]
  };
  await registerImage(plate, 2, layout, dirname(path), {
    path: basename(url),
    acquisition: Number(basename(url))
  });
  return url;
}

export async function drawLabel(url, name, valueAt, settings = {}) {
  const image = await open(url);
  const {
    size: { t, z, y, x },
    pixelSize
  } = image.finest;
  const own = {
    size: { ...(t > 1 && { t }), z, y, x },
    pixelSize,
    pixelType: 'uint32',
    ...settings
  };
  await addLabel(image, name, (store) =>
    write(store, valueAt, own, 'labels', { 'image-label': {} })
  );
}

/** `areas` are `[x, y, width, height]` in pixels, and are named from `r1`. */
export async function addRegions(url, areas, name = 'FOV_ROI_table') {
  const image = await open(url);
  const index = { name: 'FieldIndex', kind: 'text', values: areas.map((_, i) => `r${i + 1}`) };
  const regions = areas.map(([x, y, width, height]) =>
    regionOfArea({ x, y, width, height }, image.finest)
  );
  await addTable(image.group, name, regionTable(index, regions), { type: 'roi_table' });
}

export async function tableOf(url, name) {
  const { index, columns } = await readTable(await (await open(url)).table(name));
  return Object.fromEntries(
    [index, ...columns].map((column) => [column.name, Array.from(column.values)])
  );
}

export const planeOf = async (url, at = {}) => (await open(url)).finest.readPlane(at);

/** It must succeed. Gives what `runTask` does, and the last image that it made as `made`. */
export async function run(name, urls, args = {}) {
  const result = await runTask(name, {
    ...(Array.isArray(urls) ? { zarr_urls: urls, zarr_dir: '/' } : { zarr_url: urls }),
    ...args
  });
  expect(result.errors).toEqual([]);
  return { ...result, made: result.updates.at(-1)?.zarr_url };
}

/** Gives, for a pixel, the number of the first ball `[x, y, radius, z]` that holds it, or 0. */
export const balls =
  (list, zStep = 1) =>
  (x, y, { z }) =>
    list.findIndex(
      ([cx, cy, radius, cz = z]) => Math.hypot(x - cx, y - cy, (z - cz) * zStep) <= radius
    ) + 1;
