import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { firstView } from '$lib/viewer/view';
import { grey, look, somewhere } from '../support/look';
import { shared, sharedIsMissing } from '../support/shared';
import { flat, put, writeGroup, writeImage } from '../support/stores';

const open = (image, suffix = '', options) =>
  look(writeImage(somewhere(), image) + suffix, options);

describe('drawing', () => {
  test('any channels add up as plain arithmetic says', async () => {
    const valueAt = (c, y, x) => (37 * c + 11 * x) % 250;
    const { store } = await open({
      axes: 'cyx',
      levels: [{ shape: [5, 1, 40], chunks: [2, 1, 16], value: valueAt }]
    });
    const settings = fc.record({
      rgb: fc.uint8Array({ minLength: 3, maxLength: 3 }),
      start: fc.integer({ min: -20, max: 100 }),
      span: fc.integer({ min: 1, max: 300 }),
      gamma: fc.constantFrom(1, 0.5, 2),
      invert: fc.boolean(),
      visible: fc.boolean()
    });
    const property = fc.asyncProperty(
      fc.array(settings, { minLength: 5, maxLength: 5 }),
      async (all) => {
        const view = firstView(store.scene);
        all.forEach(({ rgb, start, span, ...rest }, c) =>
          Object.assign(view.channels[c], rest, {
            color: Buffer.from(rgb).toString('hex'),
            window: { start, end: start + span }
          })
        );
        const { rgba } = await store.render({ x: 0, y: 0, step: 1 }, view);
        for (let i = 0; i < 40 * 3; i++) {
          const [x, component] = [Math.floor(i / 3), i % 3];
          const lights = all.map(({ rgb, start, span, gamma, invert, visible }, c) => {
            const level = Math.max(0, Math.min(1, (valueAt(c, 0, x) - start) / span)) ** gamma;
            return visible * rgb[component] * (invert ? 1 - level : level);
          });
          // Each channel is rounded by itself.
          expect(
            Math.abs(
              rgba[4 * x + component] -
                Math.min(
                  255,
                  lights.reduce((a, b) => a + b)
                )
            )
          ).toBeLessThanOrEqual(3);
        }
      }
    );
    await fc.assert(property, { seed: 11 });
  });

  test('a colour map runs from its first colour to its last', async () => {
    const { store, draw } = await open({
      ...flat(0),
      levels: [{ shape: [1, 2], value: (y, x) => 255 * x }]
    });
    const { at } = await draw({
      channels: [{ ...firstView(store.scene).channels[0], map: 'Viridis' }]
    });
    expect([at(0, 0), at(1, 0)]).toEqual([
      [68, 1, 84],
      [253, 231, 37]
    ]);
  });

  test('the projection is the maximum through z, at the chosen time', async () => {
    const value = (t, z, y, x) => (z === x % 12 ? 100 + x + 50 * t : z);
    const { draw, value: read } = await open({
      ...flat(0),
      axes: 'tzyx',
      levels: [{ shape: [2, 12, 1, 30], chunks: [1, 5, 1, 8], value }]
    });
    const { at } = await draw({ isProjected: true, t: 1 });
    expect(Array.from({ length: 30 }, (_, x) => at(x, 0)[0])).toEqual(
      Array.from({ length: 30 }, (_, x) => 150 + x)
    );
    expect(await read(29, 0, { isProjected: true })).toBe(129);
  });

  const cells = {
    levels: [
      {
        shape: [20, 300],
        value: (y, x) =>
          y < 5 || y >= 15 ? 0 : x >= 240 && x < 270 ? 1 : x >= 10 && x < 20 ? 2 : 0
      }
    ]
  };

  test('an outline has no seam where tiles meet', async () => {
    const { store } = await open({ ...flat(0, [20, 300]), labels: { cells } });
    const tiles = await Promise.all(
      [0, 256].map((x) => store.render({ x, y: 0, step: 1 }, firstView(store.scene)))
    );
    const outlined = (y) =>
      Array.from({ length: 100 }, (_, i) => 200 + i).filter(
        (x) => tiles[x >> 8].rgba[4 * (256 * y + (x % 256))] > 0
      );
    expect([outlined(10), outlined(5).length]).toEqual([[240, 269], 30]);
  });

  test('chosen ids are the only ones drawn, read and printed', async () => {
    const { store, draw, id } = await open({ ...flat(0, [20, 300]), labels: { cells } });
    const labels = [
      {
        ...firstView(store.scene).labels[0],
        style: 'fill',
        opacity: 0.5,
        only: ['2'],
        printsIds: true
      }
    ];
    const { at, survey } = await draw({ labels });
    expect([at(245, 10), await id(245, 10, { labels }), survey.ids]).toEqual([
      grey(0),
      undefined,
      [{ id: '2', x: 15, y: 10 }]
    ]);
    expect(Math.max(...at(15, 10))).toBe(128);
    await expect(store.findObject({ x: 0, y: 0 }, 'cells', '3', 0)).rejects.toThrow(
      'This image has no object 3 in "cells".'
    );
  });

  test('regions of a CSV table lie where their µm say', async () => {
    const folder = writeImage(somewhere(), {
      ...flat(0),
      levels: [{ shape: [20, 20], scale: [0.5, 0.25], value: () => 1 }]
    });
    writeGroup(join(folder, 'tables'), { tables: ['mine'] });
    writeGroup(join(folder, 'tables/mine'), {
      type: 'roi_table',
      backend: 'csv',
      index_key: 'FieldIndex'
    });
    put(
      join(folder, 'tables/mine/table.csv'),
      '\uFEFFFieldIndex,x_micrometer,y_micrometer,len_x_micrometer,len_y_micrometer\r\n"a, b",1,2,3,4\r\n'
    );
    const { survey } = await (await look(folder)).draw({ regions: 'mine' });
    expect(survey).toMatchObject({
      tables: ['mine'],
      regions: [{ name: 'a, b', area: { x: 4, y: 8, width: 12, height: 16 } }]
    });
  });
});

describe('slices', () => {
  const image = {
    axes: 'czyx',
    levels: [{ shape: [2, 5, 6, 9], value: (c, z, y, x) => 1000 * c + 100 * z + 10 * y + x }]
  };

  test.each([
    ['[1]', { channels: 1, planes: 5, width: 9 }, 1001],
    ['[0, :2]', { channels: 1, planes: 2, width: 9 }, 1],
    ['[:, -1, 2:4, 3:]', { channels: 2, planes: 1, width: 6 }, 424],
    ['[0, ::-2, :, 1::4]', { channels: 1, planes: 3, width: 8 }, 401]
  ])('%s', async (slices, shape, secondAcross) => {
    const { store, value } = await open(image, `?slices=${slices}`);
    const { channels, planes, width } = store.scene;
    expect([{ channels: channels.length, planes, width }, await value(1, 0, { z: 0 })]).toEqual([
      shape,
      secondAcross
    ]);
  });

  test.each([
    ['[2]', 'indices run from 0 to 1'],
    ['[0, 3:1]', 'take nothing along the axis "z"'],
    ['[0,0,0,0,0]', 'the image has 4'],
    ['0;1', 'cannot be read']
  ])('%s is refused', async (slices, message) => {
    await expect(open(image, `?slices=${slices}`)).rejects.toThrow(message);
  });
});

describe('bad input', () => {
  test.each([
    [{ shape: [1e12, 1e12], chunks: [10, 10] }, 'limit is 100,000,000'],
    [{ shape: [1e5, 1e5] }, 'The limit is 1 GiB for a chunk'],
    [{ shape: [10, 10], chunks: [0, 10] }, 'whole numbers from 1'],
    [{ shape: [10, -1] }, 'whole numbers from 0'],
    [{ shape: [10, 10], chunks: [10] }, 'but chunks of 1'],
    [{ shape: [2, 10, 10] }, 'its image names 2 axes'],
    [{ shape: [10, 10], dtype: '<c8' }, 'is not a readable Zarr array'],
    [{ shape: [10, 10], dtype: '>u2', compressor: { id: 'bz2' } }, 'uses the codec "bz2"']
  ])('%j is refused at once', async (level, message) => {
    await expect(open({ levels: [level] })).rejects.toThrow(message);
  });

  test('a huge image without a pyramid asks to be zoomed in, and fetches nothing', async () => {
    const { draw, requests } = await open({
      ...flat(0),
      levels: [{ shape: [1e6, 1e6], chunks: [64, 64] }]
    });
    expect((await draw({}, 4096)).problems).toEqual([
      expect.stringContaining('The limit is 4096 chunks')
    ]);
    expect(requests.filter(({ path }) => /\d$/.test(path))).toEqual([]);
  });

  test('a short chunk is named, and a failure is not remembered', async () => {
    const folder = writeImage(somewhere(), flat(9));
    const chunk = readFileSync(join(folder, '0/0/0'));
    put(join(folder, '0/0/0'), chunk.subarray(2));
    const { draw } = await look(folder);
    expect((await draw()).problems).toEqual([expect.stringContaining('has a damaged chunk')]);
    put(join(folder, '0/0/0'), chunk);
    expect((await draw()).at(0, 0)).toEqual(grey(9));
  });

  test("a cancelled tile's request is closed, unless another tile needs it", async () => {
    const held = [];
    const intercept = (path, response) => path.endsWith('/0/0/0') && held.push(response);
    const { store } = await open(flat(9, [1, 600]), '', { intercept });
    const tiles = [0, 256].map((x) => ({ x, y: 0, step: 1 }));
    const renders = tiles.map((tile) => store.render(tile, firstView(store.scene)));
    await vi.waitUntil(() => held.length > 0);
    store.cancel(tiles[0]);
    expect([await renders[0], held.length, held[0].closed]).toEqual([undefined, 1, false]);
    store.cancel(tiles[1]);
    await vi.waitUntil(() => held[0].closed, 10_000);
  });
});

describe.skipIf(sharedIsMissing)("other tools' stores", () => {
  const root = shared('data/ngff');
  const isImageStore = (folder) =>
    ['.zattrs', 'zarr.json'].some(
      (name) =>
        existsSync(join(folder, name)) &&
        /"(multiscales|plate|scene|bioformats2raw.layout)"/.test(
          readFileSync(join(folder, name), 'utf8')
        )
    );
  const storesIn = (folder) =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return /(ome\.zarr|0\.5)\.zip$/.test(path) ? [path] : [];
      // SpatialData repeats its members' metadata at the root.
      return isImageStore(path) && !path.endsWith('sdata.zarr') ? [path] : storesIn(path);
    });
  const REFUSED = {
    'ngff-validator/invalid/invalid_version.zarr': '0 is listed as an array but was never written',
    'ngff-validator/invalid/no_version_v0.4.zarr': '0 is listed as an array but was never written',
    'ngff-validator/invalid/no_version_v0.5.zarr': 'has Zarr 3 metadata in a file named .zattrs',
    'ome-zarr-examples/invalid/image-02.zarr': '"multiscales" is missing or empty',
    'ome-zarr-examples/invalid/image-03.zarr': '0 is listed as an array but was never written',
    'ome-zarr-examples/invalid/image-04.zarr': 'has 2 dimensions, but its image names 3 axes'
  };

  test.each(sharedIsMissing ? ['none'] : storesIn(root).map((path) => relative(root, path)))(
    '%s',
    async (name) => {
      if (REFUSED[name]) return expect(look(join(root, name))).rejects.toThrow(REFUSED[name]);
      const { store, draw } = await look(join(root, name));
      expect(
        (await draw({}, Math.max(store.scene.width, store.scene.height) / 256)).problems
      ).toEqual([]);
    }
  );
});
