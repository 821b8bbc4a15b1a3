import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { editAttributes } from '$lib/disk/attributes';
import { diskStore } from '$lib/disk/disk-store';
import { Image } from '$lib/ngff/image';
import { readTable } from '$lib/ngff/tables/read-table';
import { mainJob, NUCLEI, writeAcquisition } from '../support/acquisition';
import { startEngine } from '../support/engine';
import { scratch } from '../support/platework';

const FILE = 'small_B03_T0001F001L01A01Z02C01.tif';

async function setUp(wells) {
  const engine = await startEngine();
  const source = await writeAcquisition(join(scratch(onTestFinished), 'plate #1 é'), wells);
  const flat = (column) => join(engine.dir, `small_mip.zarr/B/0${column}/0`);
  return {
    ...engine,
    source,
    flat,
    runJob: async (options) => engine.run(await engine.workflow(...mainJob(source, options))),
    wellsOf: (plate) =>
      JSON.parse(readFileSync(join(engine.dir, plate, '.zattrs'), 'utf8')).plate.wells,
    async table(column, name = 'nuclei_features') {
      const { index, columns } = await readTable(
        await (await Image.open(diskStore(flat(column)))).table(name)
      );
      return Object.fromEntries(
        [index, ...columns].map(({ name, values }) => [name, Array.from(values)])
      );
    }
  };
}

const snapshot = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
    .map((file) => [file, readFileSync(file, 'base64')]);

test('nuclei are measured where they were drawn, and a well without any has empty tables', async () => {
  const { runJob, table, images } = await setUp({ 2: NUCLEI, 3: [] });
  const job = await runJob();
  expect(job.status).toBe('done');
  expect(Object.values(job.task_statuses).map((step) => step.has_warnings)).toEqual([
    false,
    false,
    true,
    false
  ]);

  const found = await table(2);
  expect(found.label).toEqual([1, 2, 3]);
  expect(found.centroid_x).toEqual(NUCLEI.map(([x]) => expect.closeTo(x * 0.5, 0)));
  expect(found.centroid_y).toEqual(NUCLEI.map(([, y]) => expect.closeTo(y * 0.5, 0)));
  expect(found.area).toEqual(found.num_pixels.map((pixels) => pixels * 0.25));
  for (const pixels of found.num_pixels)
    expect(Math.abs(pixels / (Math.PI * 11 ** 2) - 1)).toBeLessThan(0.15);

  expect(await table(3)).toEqual(Object.fromEntries(Object.keys(found).map((name) => [name, []])));
  expect((await table(3, 'nuclei_ROI_table')).x_micrometer).toEqual([]);
  expect(
    (await images({ type_filters: { is_3D: false } })).map(({ attributes }) => attributes)
  ).toEqual([
    { plate: 'small_mip.zarr', well: 'B02' },
    { plate: 'small_mip.zarr', well: 'B03' }
  ]);
});

describe('bad input', () => {
  test.each([
    ['truncated', (file) => truncateSync(file, 5000), 'is cut short'],
    ['empty', (file) => truncateSync(file, 0), 'is cut short'],
    [
      'not a TIFF',
      (file) => writeFileSync(file, '<html>Sign in</html>'),
      'is neither a TIFF nor a PNG'
    ],
    ['missing', (file) => rmSync(file), 'is missing']
  ])('a file that is %s is named, and the other wells finish', async (_, damage, cause) => {
    const { runJob, source, wellsOf, images, dir } = await setUp({
      2: NUCLEI,
      3: NUCLEI,
      4: NUCLEI
    });
    damage(join(source, FILE));
    expect((await runJob()).log).toMatch(new RegExp(`Well B03: .*${FILE} ${cause}`));
    expect((await images()).map(({ attributes }) => attributes.well)).toEqual(['B02', 'B04']);
    expect(wellsOf('small.zarr')).toEqual([
      { path: 'B/02', rowIndex: 1, columnIndex: 1 },
      { path: 'B/04', rowIndex: 1, columnIndex: 3 }
    ]);
    expect(readdirSync(dir)).toEqual(['small.zarr']);
    expect(readdirSync(join(dir, 'small.zarr/B')).filter((name) => !name.startsWith('.z'))).toEqual(
      ['02', '04']
    );
  });

  test('failed reruns leave earlier results byte for byte', async () => {
    const { runJob, source, dir } = await setUp();
    await runJob();
    const before = snapshot(dir);
    expect((await runJob({ channel: { label: 'DAPI' } })).log).toContain(
      'There is no channel named "DAPI". Choose one of "A01_C01" (wavelength id A01_C01, index 0), "A01_C02" (wavelength id A01_C02, index 1).'
    );
    truncateSync(join(source, FILE), 5000);
    expect((await runJob()).status).toBe('failed');
    expect(snapshot(dir)).toEqual(before);
  });

  test.each([
    [
      { convert: { sources: [{ path: '/no/such/folder' }] } },
      'The folder /no/such/folder does not exist.'
    ],
    [{ convert: { sources: [{}] } }, 'The argument "sources[0].path" is required.'],
    [{ convert: { output_name: '../out' } }, 'The argument "output_name" is not valid'],
    [{ convert: { colour: 'red' } }, 'There is no argument "colour".'],
    [
      { convert: { channels: [{ wavelength_id: 'C01' }] } },
      'wavelength id "C01". Choose from "A01_C01", "A01_C02".'
    ],
    [
      { convert: { channels: [{ wavelength_id: 'A01_C01', label: 'A01_C02' }] } },
      'Two channels have the name "A01_C02".'
    ],
    [{ channel: { index: 2 } }, 'There is no channel at index 2.'],
    [{ channel: { index: 0, label: 'A01_C01' } }, 'exactly one of label, wavelength_id or index'],
    [{ channel: {} }, 'exactly one of label, wavelength_id or index']
  ])('%j is explained', async (options, message) => {
    const { runJob } = await setUp({ 2: NUCLEI });
    expect(await runJob(options)).toMatchObject({
      status: 'failed',
      log: expect.stringContaining(message)
    });
  });

  test('measuring names the labels that exist, and spares other kinds of table', async () => {
    const { runJob, run, workflow } = await setUp({ 2: NUCLEI });
    await runJob({ channel: { label: null, index: 0 } });
    const measure = async (args_parallel) =>
      (
        await run(
          await workflow(['Measure objects', { args_parallel, type_filters: { is_3D: false } }])
        )
      ).log;
    expect(await measure({ label: 'cells' })).toContain(
      'There is no label image "cells". Choose one of "nuclei".'
    );
    expect(await measure({ output_table: 'FOV_ROI_table' })).toContain(
      'holds something other than measurements'
    );
    expect(await measure({ overwrite: false })).toContain(
      'already has the table "nuclei_features"'
    );
  });
});

describe('running again', () => {
  test("keeps a user's channel edits, and applies changed settings", async () => {
    const { runJob, flat, dir } = await setUp({ 2: NUCLEI });
    await runJob();
    await editAttributes(flat(2), 2, ({ omero }) =>
      Object.assign(omero.channels[0], { label: 'Mine', color: '123456' })
    );
    await runJob({ convert: { channels: [{ wavelength_id: 'A01_C02', label: 'GFP' }] } });
    expect((await Image.open(diskStore(flat(2)))).channels).toMatchObject([
      { label: 'Mine', color: '123456' },
      { label: 'GFP' }
    ]);
    expect(readdirSync(dir)).toEqual(['small.zarr', 'small_mip.zarr']);
  });

  test('withdraws measurements only when their labels change', async () => {
    const { runJob, run, workflow, flat } = await setUp({ 2: NUCLEI });
    await runJob();
    async function tablesAfter(settings) {
      await run(
        await workflow([
          'Segment nuclei',
          { args_parallel: { channel: { index: 0 }, ...settings } }
        ])
      );
      return (await Image.open(diskStore(flat(2)))).tableNames();
    }
    expect(await tablesAfter({})).toContain('nuclei_features');
    expect(await tablesAfter({ min_area: 1e6 })).toEqual([
      'FOV_ROI_table',
      'well_ROI_table',
      'nuclei_ROI_table'
    ]);
  });

  test("does not let another experiment's wells join a plate", async () => {
    const { runJob, source } = await setUp({ 2: NUCLEI });
    await runJob();
    await writeAcquisition(source, { 9: NUCLEI });
    const detail = join(source, 'MeasurementDetail.mrf');
    writeFileSync(detail, readFileSync(detail, 'utf8').replace('"small"', '"other"'));
    expect((await runJob({ convert: { output_name: 'small' } })).log).toContain(
      'holds the acquisition "small", and this is "other"'
    );
  });

  test('replaces different pixels only when told to', async () => {
    const { runJob, source, table } = await setUp({ 2: NUCLEI });
    await runJob();
    await writeAcquisition(source, { 2: NUCLEI.slice(1) });
    expect((await runJob()).log).toContain('already holds an image with other pixels');
    expect((await table(2)).label).toHaveLength(3);
    await runJob({ convert: { overwrite: true } });
    expect((await table(2)).label).toHaveLength(2);
  });
});
