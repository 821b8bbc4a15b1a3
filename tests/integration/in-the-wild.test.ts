// The forms of OME-Zarr that have broken other readers. Each is opened with the viewer's own code.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { editAttributes } from '$lib/disk/attributes';
import { diskStore } from '$lib/disk/disk-store';
import { applyChannelEdits } from '$lib/ngff/edit/channels';
import { Image } from '$lib/ngff/image';
import { writeTable } from '$lib/ngff/tables/write-table';
import { BACKDROP, grey, look, somewhere } from '../support/look';
import {
  flat,
  multiscaleOf,
  put,
  writeArray,
  writeGroup,
  writeImage,
  writePlate,
  writeZip
} from '../support/stores';

const open = (image) => look(writeImage(somewhere(), image));
const ramp = { shape: [8, 8], value: (y, x) => 100 + 10 * x };
const square = (id, extra = {}) => ({
  levels: [{ shape: [8, 8], value: (y, x) => (x < 4 && y < 4 ? id : id - id), ...extra }]
});

describe('channels and axes', () => {
  test('labels are found without omero, and channels get defaults', async () => {
    const { store, id } = await open({ levels: [ramp], labels: { cells: square(5) } });
    expect(store.scene).toMatchObject({
      labels: ['cells'],
      channels: [{ label: 'Channel 1', color: 'FFFFFF' }]
    });
    expect(await id(1, 1)).toBe('5');
  });

  test('each missing field of a channel falls back alone, and absent "active" means visible', async () => {
    const { store } = await open({ levels: [ramp], channels: [{ label: 'DAPI', color: 'red' }] });
    expect(store.scene.channels).toMatchObject([
      { label: 'DAPI', color: 'FFFFFF', active: true, window: { start: 100, end: 170 } }
    ]);
  });

  test.each([
    ['0500FF', [5, 0, 255]],
    ['#ff8000', [255, 128, 0]]
  ])('the colour %s is drawn exactly', async (color, rgb) => {
    const { draw } = await open({
      levels: [ramp],
      channels: [{ color, window: { start: 0, end: 100 } }]
    });
    expect((await draw()).at(3, 3)).toEqual(rgb);
  });

  test.each([
    ['um', 2],
    ['nm', 0.002],
    ['pixel', undefined],
    [null, undefined]
  ])('a pixel of 2 %s is %s µm', async (unit, micrometres) => {
    const { store } = await open({ unit, levels: [{ ...ramp, scale: [2, 2] }] });
    expect([store.scene.micrometresPerPixel, store.scene.width]).toEqual([micrometres, 8]);
  });

  test('no axis of a bare array is taken for channels', async () => {
    const folder = somewhere();
    writeArray(folder, { shape: [1, 3, 1, 4, 4], value: (a, b) => b + 1 });
    const { store, value } = await look(folder);
    expect(store.scene).toMatchObject({
      channels: [{}],
      planes: 3,
      notes: [expect.stringContaining('plain Zarr array')]
    });
    expect(await value(0, 0, { z: 2 })).toBe(3);
  });
});

describe('plates', () => {
  const plate = (wells, extra, options) => look(writePlate(somewhere(), wells, extra), options);
  const stack = (planes, shape) => ({
    ...flat(0),
    axes: 'zyx',
    levels: [{ shape: [planes, ...shape], value: (z) => 10 * (z + 1) }]
  });

  test('wells keep their own width, height and planes', async () => {
    const { store, draw } = await plate({
      'A/1': { 0: stack(2, [8, 8]) },
      'A/2': { 0: stack(4, [30, 20]) }
    });
    const [shallow, deep] = [await draw({ z: 1 }), await draw({ z: 3 })];
    expect(store.scene).toMatchObject({ planes: 4, height: 30 });
    expect([
      shallow.well('A1', 7, 7),
      shallow.well('A1', 8, 8),
      shallow.well('A2', 19, 29)
    ]).toEqual([grey(20), BACKDROP, grey(20)]);
    expect([deep.well('A1'), deep.well('A2')]).toEqual([grey(0), grey(40)]);
  });

  test('a sparse plate keeps its gaps, and only listed wells are requested', async () => {
    const { store, draw, requests } = await plate({
      'B/2': { 0: flat(50) },
      'D/5': { 0: flat(90) }
    });
    const { well, at } = await draw();
    expect([well('B2'), well('D5'), at(12, 12)]).toEqual([grey(50), grey(90), BACKDROP]);
    expect(store.scene.plate.columns.map(({ name }) => name).join('')).toBe('2345');
    expect(new Set(requests.flatMap(({ path }) => /zarr\/(\w\/\d)/.exec(path)?.[1] ?? []))).toEqual(
      new Set(['B/2', 'D/5'])
    );
  });

  test('a well that was never written is marked, even if it is the first', async () => {
    const { store, draw } = await plate({ 'A/1': null, 'A/2': { 0: flat(90) } });
    const { well, problems } = await draw();
    expect([well('A2'), problems]).toEqual([grey(90), []]);
    expect(store.scene.plate.wells.map(({ gap }) => gap)).toEqual([
      expect.stringContaining('never written'),
      undefined
    ]);
  });

  test('plate, well and field each open, with any axes and any names', async () => {
    const five = {
      ...flat(0),
      axes: 'tczyx',
      levels: [{ shape: [1, 1, 1, 8, 8], value: () => 70 }]
    };
    const folder = writePlate(somewhere(), { 'A/1': { 'fov_0 #a%': flat(30), '0_1': five } }, {});
    for (const [path, second] of [
      ['', grey(70)],
      ['A/1', grey(70)],
      ['A/1/fov_0 #a%', BACKDROP]
    ]) {
      const { at } = await (await look(join(folder, path))).draw();
      expect([at(1, 1), at(9, 1)]).toEqual([grey(30), second]);
    }
  });

  test('acquisitions are a choice, and 0 is one of them', async () => {
    const wells = {
      'A/1': { a: { ...flat(10), acquisition: 0 }, b: { ...flat(20), acquisition: 1 } },
      'A/2': { c: { ...flat(30), acquisition: 5 } }
    };
    const first = await plate(wells, { acquisitions: [{ id: 0, name: 'Round' }] });
    const { well } = await first.draw();
    expect([well('A1'), well('A2')]).toEqual([grey(10), BACKDROP]);
    expect(first.store.scene.parts).toMatchObject({
      chosen: '0',
      choices: [{ name: '0: Round' }, { id: '1' }, { id: '5' }]
    });
    expect((await (await plate(wells, {}, { part: '5' })).draw()).well('A2')).toEqual(grey(30));
  });

  test("a stitched well's pyramid is used in the plate", async () => {
    const image = {
      ...flat(0),
      levels: [
        { shape: [16, 16], value: () => 10 },
        { shape: [4, 4], scale: [4, 4], value: () => 99 }
      ]
    };
    const { draw } = await plate({ 'A/1': { 0: image }, 'A/2': { 0: image } });
    expect([(await draw({}, 4)).well('A2', 8, 8), (await draw()).well('A2')]).toEqual([
      grey(99),
      grey(10)
    ]);
  });

  test('a 0.1 plate has no axes, no scales and dotted keys', async () => {
    const level = (edge, value) => ({
      shape: [1, 1, 1, edge, edge],
      value: () => value,
      keys: '.',
      dimension_separator: undefined
    });
    const attributes = {
      multiscales: [{ version: '0.1', datasets: [{ path: '0' }, { path: '1' }] }]
    };
    const { draw } = await plate(
      { 'A/1': { 0: { ...flat(0), levels: [level(9, 40), level(3, 60)], attributes } } },
      { version: '0.1' }
    );
    expect([(await draw()).at(8, 8), (await draw({}, 4)).at(1, 1)]).toEqual([grey(40), grey(60)]);
  });

  test("a well's path wins over its indices, with a warning", async () => {
    const { store } = await plate(
      { 'B/3': { 0: flat(1) } },
      { wells: [{ path: 'B/3', rowIndex: 0, columnIndex: 0 }] }
    );
    expect(store.scene).toMatchObject({
      plate: { wells: [{ name: 'B3' }] },
      notes: [expect.stringContaining('contradict')]
    });
  });

  test('label names are gathered from every image', async () => {
    const { store, draw } = await plate({
      'A/1': { 0: flat(1) },
      'A/2': { 0: { ...flat(0), labels: { 'Label #1': square(3) } } }
    });
    expect(store.scene.labels).toEqual([]);
    expect((await draw()).well('A2', 0, 0)).not.toEqual(grey(0));
    expect(store.scene.labels).toEqual(['Label #1']);
  });
});

describe('pyramids and labels', () => {
  test('each level is placed by its own scale and shape, whatever its chunks', async () => {
    const level = (factor, chunk) => ({
      shape: [1, 1].map(() => Math.ceil(192 / factor)),
      scale: [factor, factor],
      chunks: [chunk, chunk + 2],
      value: (y, x) => (x * factor < 96 ? factor : 200)
    });
    const { draw } = await open({
      ...flat(0),
      levels: [level(1, 50), level(4, 7), level(16, 5), level(32, 3), level(96, 1)]
    });
    for (const [step, factor] of [
      [1, 1],
      [2, 1],
      [8, 4],
      [16, 16],
      [32, 32]
    ]) {
      const { at } = await draw({}, step);
      expect([at(96 / step - 1, 0), at(96 / step, 192 / step - 1)]).toEqual([
        grey(factor),
        grey(200)
      ]);
    }
  });

  test('a level that shrinks in z shows the plane at the same depth', async () => {
    const levels = [
      { shape: [8, 8, 8], value: (z) => z },
      { shape: [2, 4, 4], scale: [4, 2, 2], value: (z) => 100 + z }
    ];
    const { draw } = await open({ ...flat(0), axes: 'zyx', levels });
    expect([(await draw({ z: 3 }, 2)).at(0, 0), (await draw({ z: 4 }, 2)).at(0, 0)]).toEqual([
      grey(100),
      grey(101)
    ]);
  });

  test('a translation along z does not move the picture', async () => {
    const { store, value } = await open({
      axes: 'zyx',
      levels: [{ shape: [2, 8, 8], translation: [500, 0, 0], value: (z, y, x) => 10 * z + x }]
    });
    expect([store.scene.width, await value(3, 0, { z: 1 })]).toEqual([8, 13]);
  });

  test('levels that are listed but absent are passed over, with a warning', async () => {
    const levels = [1, 2, 4, 8].map((factor) => ({
      shape: [32 / factor, 32 / factor],
      scale: [factor, factor],
      value: () => 77,
      isAbsent: factor !== 2
    }));
    const { at, notes, problems } = await (await open({ ...flat(0), levels })).draw({}, 4);
    expect([at(1, 1), notes, problems]).toEqual([
      grey(77),
      expect.stringContaining('Only 1 of the 4'),
      []
    ]);
  });

  test.each([4, 0.25])(
    'labels with pixels %d times as large and no channel axis align in µm',
    async (factor) => {
      const edge = 16 / factor;
      const label = {
        axes: 'zyx',
        levels: [
          {
            shape: [1, edge, edge],
            scale: [1, factor, factor],
            value: (z, y, x) => (x * factor >= 12 ? 2 : 1)
          }
        ]
      };
      const { id } = await open({
        axes: 'czyx',
        levels: [{ shape: [3, 1, 16, 16], value: () => 1 }],
        labels: { label }
      });
      expect([await id(11, 5), await id(12, 5)]).toEqual(['1', '2']);
    }
  );

  test.each([
    ['<u4', 4_000_000_001],
    ['<i2', -300],
    ['<i8', -(2n ** 62n) - 1n],
    ['<u8', 2n ** 64n - 1n]
  ])('a %s id of %s is exact', async (dtype, wanted) => {
    const next = typeof wanted === 'bigint' ? wanted - 1n : wanted - 1;
    const { id, store } = await open({
      ...flat(0),
      labels: {
        label: { levels: [{ shape: [8, 8], dtype, value: (y, x) => (x < 4 ? wanted : next) }] }
      }
    });
    expect([await id(0, 0), await id(7, 0)]).toEqual([`${wanted}`, `${next}`]);
    expect((await store.findObject({ x: 0, y: 0 }, 'label', `${next}`, 0)).area).toEqual({
      x: 4,
      y: 0,
      width: 4,
      height: 8
    });
  });

  test('2D labels show on every plane of a stack', async () => {
    const { id } = await open({
      axes: 'zyx',
      levels: [{ shape: [3, 8, 8], value: () => 1 }],
      labels: { label: square(9) }
    });
    expect([await id(0, 0, { z: 0 }), await id(0, 0, { z: 2 })]).toEqual(['9', '9']);
  });

  test('a label image opens by itself, in its stored colours', async () => {
    const colors = [{ 'label-value': 7, rgba: [10, 200, 30, 255] }];
    const { store, draw } = await open({ ...square(7), attributes: { 'image-label': { colors } } });
    const { at } = await draw();
    expect([store.scene.channels, at(1, 1), at(6, 6)]).toEqual([[], [10, 200, 30], grey(0)]);
  });
});

describe('storage and transport', () => {
  test('bioformats2raw series are listed, unless the root is a plate', async () => {
    const folder = somewhere();
    writeGroup(folder, { 'bioformats2raw.layout': 3 });
    [10, 20].forEach((level, i) => writeImage(join(folder, `${i}`), flat(level)));
    const second = await look(folder, { part: '1' });
    expect([second.store.scene.parts, await second.value(0, 0)]).toMatchObject([
      { noun: 'Series', choices: [{ id: '0' }, { id: '1' }] },
      20
    ]);
    writePlate(folder, { 'A/1': { 0: flat(30) } });
    await editAttributes(folder, 2, (attributes) => (attributes['bioformats2raw.layout'] = 3));
    expect(await (await look(folder)).value(0, 0)).toBe(30);
  });

  test("chunk keys follow the array's metadata, and finding none is said", async () => {
    const dotted = (dimension_separator) =>
      open({
        ...flat(0),
        levels: [{ shape: [8, 8], value: () => 9, keys: '.', dimension_separator }]
      });
    const [right, wrong] = [await (await dotted('.')).draw(), await (await dotted('/')).draw()];
    expect([right.at(0, 0), right.notes, wrong.notes]).toEqual([
      grey(9),
      '',
      expect.stringContaining('No chunk of pixels was found')
    ]);
  });

  test.each([
    ['|u1', 200, 200],
    ['|i1', -100, -100],
    ['>u2', 0x1234, 0x1234],
    ['<i2', -300, -300],
    ['<u4', 4e9, 4e9],
    ['<i4', -2e9, -2e9],
    ['<u8', 2n ** 40n, 2 ** 40],
    ['<i8', -5n, -5],
    ['<f2', 0xc100, -2.5],
    ['<f4', 0.25, 0.25],
    ['<f8', 1e9 + 0.125, 1e9 + 0.125],
    ['|b1', 1, 1]
  ])('%s pixels are read and drawn', async (dtype, stored, expected) => {
    const channels = [{ color: 'FFFFFF', window: { start: expected - 1, end: expected + 4 } }];
    const { value, draw } = await open({
      channels,
      levels: [{ shape: [2, 2], dtype, value: () => stored }]
    });
    expect([await value(1, 1), (await draw()).at(1, 1)]).toEqual([expected, grey(51)]);
  });

  test.each([
    ['<u8', 7, 7],
    ['<i8', null, 0],
    ['<f4', 'NaN', NaN],
    ['<f4', null, 0],
    ['<f2', 'NaN', NaN]
  ])('an unwritten %s chunk with the fill value %s', async (dtype, fill_value, expected) => {
    const { value } = await open({ levels: [{ shape: [2, 2], dtype, fill_value }] });
    expect(await value(0, 0)).toBe(expected);
  });

  test('NaN stays out of the contrast, and is black', async () => {
    const { store, draw } = await open({
      levels: [{ shape: [8, 8], dtype: '<f4', value: (y, x) => (x < 4 ? NaN : x) }]
    });
    expect([store.scene.channels[0].window, (await draw()).at(0, 0)]).toEqual([
      { start: 4, end: 7 },
      grey(0)
    ]);
  });

  test('a bare NaN in metadata is read, and survives saving', async () => {
    const folder = writeImage(somewhere(), {
      ...flat(0),
      levels: [{ shape: [2, 2], dtype: '<f4' }]
    });
    const patch = (name, from, to) =>
      put(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(from, to));
    patch('.zattrs', '{', '{"exposure": NaN,');
    patch('0/.zarray', '"fill_value":0', '"fill_value":NaN');
    const image = await Image.open(diskStore(folder));
    await editAttributes(folder, 2, (ome) =>
      applyChannelEdits(ome, image, [{ key: 'index:0', color: '#ff8000' }])
    );
    expect(readFileSync(join(folder, '.zattrs'), 'utf8')).toMatch(
      /"exposure": NaN,.*"color": "FF8000"/s
    );
    expect(await (await look(folder)).value(0, 0)).toBeNaN();
  });

  test('403 counts as absent below the root, and as a refusal at it', async () => {
    const folder = writeImage(somewhere(), flat(9));
    const { at, notes } = await (await look(folder, { absent: 403 })).draw();
    expect([at(0, 0), notes]).toEqual([grey(9), expect.stringContaining('403')]);
    await expect(look(`${folder}2`, { absent: 403 })).rejects.toThrow(
      'may not be read. The server answered 403.'
    );
  });

  /** One shard of two chunks, whose index has no checksum. */
  function writeSharded(folder, version = '0.5') {
    const multiscales = [multiscaleOf({ levels: [{}] })];
    put(join(folder, 'zarr.json'), {
      zarr_format: 3,
      node_type: 'group',
      attributes: { ome: { version, multiscales } }
    });
    const bytes = [{ name: 'bytes', configuration: { endian: 'little' } }];
    put(join(folder, '0/zarr.json'), {
      zarr_format: 3,
      node_type: 'array',
      shape: [1, 400_000],
      data_type: 'uint8',
      fill_value: 0,
      chunk_grid: { name: 'regular', configuration: { chunk_shape: [1, 400_000] } },
      chunk_key_encoding: { name: 'default', configuration: { separator: '/' } },
      codecs: [
        {
          name: 'sharding_indexed',
          configuration: { chunk_shape: [1, 200_000], codecs: bytes, index_codecs: bytes }
        }
      ]
    });
    const index = Buffer.from(BigUint64Array.of(0n, 200_000n, 200_000n, 200_000n).buffer);
    put(
      join(folder, '0/c/0/0'),
      Buffer.concat([Buffer.alloc(200_000, 11), Buffer.alloc(200_000, 22), index])
    );
    return folder;
  }

  test('a shard index needs no checksum', async () => {
    const { value } = await look(writeSharded(somewhere()));
    expect([await value(0, 0), await value(399_999, 0)]).toEqual([11, 22]);
  });

  test.each([
    ['0.5-dev-spatialdata', []],
    ['0.9.dev1', [expect.stringContaining('NGFF 0.9.dev1')]]
  ])('version %s opens by its structure', async (version, notes) => {
    expect((await look(writeSharded(somewhere(), version))).store.scene.notes).toEqual(notes);
  });

  test('of an .ozx, only the ranges in use are fetched', async () => {
    const folder = writeSharded(somewhere());
    const multiscales = [multiscaleOf({ levels: [{}] })];
    put(join(folder, 'zarr.json'), {
      zarr_format: 3,
      node_type: 'group',
      attributes: { ome: { multiscales, omero: { channels: flat(0).channels } } }
    });
    const { value, requests } = await look(writeZip(folder, somewhere('a.ozx')));
    expect(await value(0, 0)).toBe(11);
    expect(requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(300_000);
  });

  test.each([
    [{ prefix: 'export/a b.zarr/', level: 6 }, {}],
    [{}, { ranges: false }]
  ])('a zip with %j opens from a server with %j', async (packing, serving) => {
    const zip = writeZip(
      writePlate(somewhere(), { 'A/1': { 0: flat(8) } }),
      somewhere('a.zarr.zip'),
      packing
    );
    for (const path of [zip, `${zip}/A/1/0`])
      expect(await (await look(path, serving)).value(0, 0)).toBe(8);
  });

  test('a text column is decoded or, in a type that cannot be, left out with a note', async () => {
    const folder = writeSharded(somewhere());
    const node = (attributes) => ({ zarr_format: 3, node_type: 'group', attributes });
    put(join(folder, 'labels/zarr.json'), node({ ome: { labels: ['cells'] } }));
    writeSharded(join(folder, 'labels/cells'));
    put(join(folder, 'tables/zarr.json'), node({ tables: ['t'] }));
    const columns = ['kind', 'odd'].map((name) => ({ name, kind: 'text', values: ['é'] }));
    await writeTable(
      diskStore(join(folder, 'tables/t')),
      3,
      { index: { name: 'label', kind: 'integer', values: [11] }, columns },
      { type: 'feature_table', label: 'cells' }
    );
    const odd = join(folder, 'tables/t/obs/odd/zarr.json');
    put(odd, {
      ...JSON.parse(readFileSync(odd, 'utf8')),
      data_type: { name: 'fixed_length_utf32', configuration: { length_bytes: 4 } }
    });
    const { read, store } = await look(folder);
    expect((await read(0, 0)).objects[0].measurements).toEqual([{ name: 'kind', value: 'é' }]);
    expect(store.scene.notes).toEqual([expect.stringMatching(/column is left out.*odd/)]);
  });

  test('the first of several multiscales opens, and the others are mentioned', async () => {
    const multiscales = [multiscaleOf(flat(0)), { name: 'denoised', datasets: 'anything' }];
    const { store, value } = await open({ ...flat(4), attributes: { multiscales } });
    expect([await value(0, 0), store.scene.notes]).toEqual([
      4,
      [expect.stringContaining('"denoised"')]
    ]);
  });

  test('NGFF 0.6 takes axes from a coordinate system, and names what it does not apply', async () => {
    const folder = writeSharded(somewhere());
    const { axes } = multiscaleOf({ unit: 'millimeter', levels: [] });
    const sequence = {
      type: 'sequence',
      input: { path: '0' },
      output: { name: 'own' },
      transformations: [
        { type: 'scale', scale: [2, 2] },
        { type: 'translation', translation: [5, 5] }
      ]
    };
    const multiscale = {
      coordinateSystems: [
        { name: 'world', axes: [] },
        { name: 'own', axes }
      ],
      datasets: [{ path: '0', coordinateTransformations: [sequence] }],
      coordinateTransformations: [{ type: 'affine', input: 'own', output: 'world', affine: [] }]
    };
    put(join(folder, 'zarr.json'), {
      zarr_format: 3,
      node_type: 'group',
      attributes: { ome: { version: '0.6', multiscales: [multiscale] } }
    });
    const { store, value } = await look(folder);
    expect([store.scene.micrometresPerPixel, store.scene.notes, await value(0, 0)]).toEqual([
      2000,
      [expect.stringContaining('(affine)')],
      11
    ]);
  });

  test('a store that is not OME-Zarr says what it is', async () => {
    const folder = somewhere();
    await expect(look(folder)).rejects.toThrow('is not an OME-Zarr store');
    writeGroup(folder, { ome: { type: 'collection' } });
    await expect(look(folder)).rejects.toThrow('collection');
    rmSync(join(folder, '.zattrs'));
    await expect(look(folder)).rejects.toThrow('is a Zarr group, but not an OME-Zarr image');
    put(`${folder}.zip`, 'not a zip at all, though long enough to be one');
    await expect(look(`${folder}.zip`)).rejects.toThrow('is not a zip archive');
  });
});
