import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  writeFileSync
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { diskStore } from '$lib/disk/disk-store';
import { Image } from '$lib/ngff/image';
import { readTable } from '$lib/ngff/tables/read-table';
import { pixelsOf, regionsIn } from '$lib/ngff/tables/regions';
import { mainJob, writeAcquisition } from '../support/acquisition';
import { startEngine } from '../support/engine';
import { scratch } from '../support/platework';
import { contentsOf, runTask } from '../support/task-units';

async function setUp() {
  const folder = scratch(onTestFinished);
  const path = await writeAcquisition(join(folder, 'raw'));
  await runTask('Convert images', { zarr_dir: join(folder, 'theirs'), sources: [{ path }] });
  const dir = join(folder, 'dataset');
  return {
    folder,
    dir,
    plate: join(folder, 'theirs/small.zarr'),
    add: (path, args) => runTask('Import OME-Zarr', { zarr_dir: dir, path, ...args })
  };
}

test.each([
  ['', ['B02', 'B03']],
  ['/B/03', ['B03']],
  ['/B/02/0/', ['B02']]
])('importing "plate%s" links the plate, and changes nothing in it', async (inside, wells) => {
  const { dir, plate, add } = await setUp();
  const before = await contentsOf(plate);
  await add(plate + inside);
  expect((await add(plate + inside)).updates).toEqual(
    wells.map((well) => ({
      zarr_url: join(dir, `small.zarr/B/${well.slice(1)}/0`),
      attributes: { plate: 'small.zarr', well },
      types: { is_3D: true }
    }))
  );
  expect(readdirSync(dir).map((name) => realpathSync(join(dir, name)))).toEqual([plate]);
  expect(await contentsOf(plate)).toEqual(before);
});

test('a plate in the dataset is named by itself, and another of the same name gets a link of its own', async () => {
  const { folder, dir, plate, add } = await setUp();
  await runTask('Convert images', { zarr_dir: dir, sources: [{ path: join(folder, 'raw') }] });
  expect((await add('small.zarr')).updates[0].attributes.plate).toBe('small.zarr');
  expect((await add(plate)).updates[0].attributes.plate).toBe('small_2.zarr');
});

test('the default grid is four regions that cover the image (#1048)', async () => {
  const { plate, add } = await setUp();
  await add(plate, { add_region_tables: true });
  const image = await Image.open(diskStore(join(plate, 'B/02/0')));
  const boxes = async (name) =>
    regionsIn(await readTable(await image.table(name)), name).map(([, region]) =>
      pixelsOf(region, image.finest)
    );
  expect((await boxes('grid_ROI_table')).map(({ x, y }) => [...x, ...y])).toEqual([
    [0, 64, 0, 64],
    [64, 128, 0, 64],
    [0, 64, 64, 128],
    [64, 128, 64, 128]
  ]);
  expect(await boxes('image_ROI_table')).toMatchObject([{ x: [0, 128], z: [0, 2] }]);
});

test.each([
  ['theirs/small.zarr?slices=[0]', 'A part of an image cannot be imported.'],
  ['raw/MeasurementData.mlf', 'is a file, and later steps could not add to it.'],
  ['raw', 'is not an OME-Zarr store'],
  ['nothing', 'does not exist.']
])('importing %s is explained', async (path, message) => {
  const { folder, dir, add } = await setUp();
  expect((await add(join(folder, path))).errors).toEqual([expect.stringContaining(message)]);
  expect(existsSync(dir)).toBe(false);
});

test('later steps work on the repacked copy of an imported plate, also when run again', async () => {
  const [{ plate }, { run, workflow, images, dir }] = [await setUp(), await startEngine()];
  const before = await contentsOf(plate);
  const ids = await workflow(
    ['Import OME-Zarr', { args_non_parallel: { path: plate } }],
    ['Repack OME-Zarr', { args_non_parallel: { ngff_version: '0.5', add_levels: 1 } }],
    ...mainJob('').slice(1, 3),
    ['Export OME-TIFF', { args_parallel: { labels: ['nuclei'] } }]
  );
  expect([(await run(ids)).status, (await run(ids)).status]).toEqual(['done', 'done']);
  expect(readdirSync(dir)).toEqual([
    'ome-tiff',
    'small.zarr',
    'small_repacked.zarr',
    'small_repacked_mip.zarr'
  ]);
  expect(readdirSync(join(dir, 'ome-tiff'))).toEqual(
    ['B02', 'B02_nuclei', 'B03', 'B03_nuclei'].map((name) => `small_repacked_mip_${name}.ome.tif`)
  );
  expect(await images()).toHaveLength(6);
  expect(await contentsOf(plate)).toEqual(before);
});

test('exports refuse to replace when told not to, and name the labels that exist', async () => {
  const { plate } = await setUp();
  const zarr_url = join(plate, 'B/02/0');
  const calls = [
    ['Export OME-TIFF', { zarr_url }],
    ['Repack OME-Zarr', { zarr_urls: [zarr_url], zarr_dir: plate }],
    ['Repack OME-Zarr', { zarr_urls: [zarr_url], zarr_dir: plate, zip: true }]
  ];
  for (const [name, args] of calls) {
    const attempt = async () => (await runTask(name, { ...args, overwrite: false })).errors;
    expect([await attempt(), await attempt()]).toEqual([
      [],
      [expect.stringContaining('exists. Choose another')]
    ]);
  }
  expect((await runTask('Export OME-TIFF', { zarr_url, labels: ['cells'] })).errors).toEqual([
    'There is no label image "cells". Segment the image first.'
  ]);
});

test('an output is replaced only by what it was made from', async () => {
  const { folder, dir, plate } = await setUp();
  const twin = join(folder, 'other/small.zarr');
  cpSync(plate, twin, { recursive: true });
  const output_folder = join(folder, 'out');
  const errorsFor = async (root) => {
    const zarr_url = join(root, 'B/02/0');
    const repack = { zarr_urls: [zarr_url], zarr_dir: dir, output_folder };
    return [
      await runTask('Export OME-TIFF', { zarr_url, output_folder }),
      await runTask('Repack OME-Zarr', repack),
      await runTask('Repack OME-Zarr', { ...repack, zip: true })
    ].flatMap(({ errors }) => errors);
  };
  expect([await errorsFor(plate), await errorsFor(plate)]).toEqual([[], []]);
  const before = await contentsOf(output_folder);
  expect(await errorsFor(twin)).toEqual(
    Array(3).fill(expect.stringMatching(/exists, and is not (an export|a copy) of/))
  );
  expect(await contentsOf(output_folder)).toEqual(before);
  const inside = { zarr_urls: [join(plate, 'B/02/0')], zarr_dir: dir, output_folder: plate };
  expect((await runTask('Repack OME-Zarr', inside)).errors).toEqual([
    expect.stringContaining('lies inside')
  ]);
});

test('repacking takes every plate and its notes, and a rerun keeps the labels made on the copy', async () => {
  const { folder, plate } = await setUp();
  const [zarr_dir, namesake] = [join(folder, 'theirs'), join(folder, 'theirs/small_2024.zarr')];
  writeFileSync(join(plate, 'README.txt'), 'Notes');
  cpSync(plate, namesake, { recursive: true });
  const args = {
    zarr_urls: [plate, namesake].map((root) => join(root, 'B/02/0')),
    zarr_dir,
    suffix: '2'
  };
  const { updates } = await runTask('Repack OME-Zarr', args);
  expect(updates.map(({ attributes }) => attributes.plate)).toEqual([
    'small_2.zarr',
    'small_2024_2.zarr'
  ]);
  expect(readFileSync(join(zarr_dir, 'small_2.zarr/README.txt'), 'utf8')).toBe('Notes');
  const [{ zarr_url }] = updates;
  await runTask('Segment by threshold', { zarr_url, channel: { index: 0 }, output_label: 'own' });
  await runTask('Repack OME-Zarr', { ...args, add_levels: 1 });
  const image = await Image.open(diskStore(zarr_url));
  expect(await image.tableNames()).toContain('own_ROI_table');
  expect((await image.label('own')).multiscale.levels).toHaveLength(2);
});
