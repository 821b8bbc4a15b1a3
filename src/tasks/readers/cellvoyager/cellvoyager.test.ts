import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readRegion } from '$lib/ngff/volume';
import { writeAcquisition } from '../../../../tests/support/acquisition';
import { scratch } from '../../../../tests/support/platework';
import { shared, sharedIsMissing } from '../../../../tests/support/shared';
import { writeCellVoyager } from '../../../engine/example/cellvoyager-writer';
import { Mosaic, MosaicLayout } from '../../conversion/mosaic';
import { openSource } from '../open-source';

describe.skipIf(sharedIsMissing)('real metadata', () => {
  const wellsOf = async (name) =>
    (await openSource(shared('data/raw', name))).images.map((image) => new MosaicLayout(image));
  const idsOf = ({ channels }) => channels.map(({ wavelengthId }) => wavelengthId);

  test('unused channels are left out (#586), and fields 0.1 µm too close abut', async () => {
    const wells = await wellsOf('cellvoyager-cv8000-3wells');
    expect(wells.map(({ image }) => image.name)).toEqual(['D08', 'E03', 'F08']);
    expect(wells[0]).toMatchObject({
      size: { t: 1, c: 2, z: 4, y: 4000, x: 4000 },
      pixelSize: { z: 3, x: 0.325 },
      warnings: []
    });
    expect(wells[0].image.address.files).toHaveLength(32);
    expect(wells[0].areas.map(({ x, y }) => [x, y])).toEqual([
      [0, 0],
      [2000, 0],
      [0, 2000],
      [2000, 2000]
    ]);
  });

  test('time points that number timelines are not time', async () => {
    const wells = await wellsOf('cellvoyager-metadata/cv7000-qc');
    expect(wells.map(({ size, areas }) => [size.t, size.z, size.c, areas.length])).toEqual(
      Array(4).fill([1, 31, 1, 16])
    );
    expect(new Set(wells.flatMap(idsOf)).size).toBe(4);
  });

  test('fields that failed to focus are skipped, with a warning', async () => {
    const well = (await wellsOf('cellvoyager-metadata/cv8000-autofocus-error')).find(
      ({ image }) => image.name === 'F06'
    );
    expect(well.image.fields.map(({ id }) => id)).toEqual([1, 2, 3, 4, 6, 7, 8, 9, 10, 12, 13, 16]);
    expect(well.warnings).toEqual(
      [5, 11, 14, 15].map((field) => expect.stringContaining(`skipped field ${field}: AF Error`))
    );
  });

  test('projections made on the instrument have one plane', async () => {
    const wells = await wellsOf('cellvoyager-metadata/cv7000-z-processed');
    expect(wells.map(({ size, areas }) => [size.z, areas.length])).toEqual(Array(5).fill([1, 9]));
    expect(idsOf(wells[0])).toEqual(['A01_C03', 'A02_C04', 'A03_C01']);
  });

  test.each([
    ['cardio-2x2', { t: 1, c: 3, z: 10, y: 4320, x: 5120 }],
    ['cardio-original', { t: 1, c: 1, z: 2, y: 2160, x: 5120 }]
  ])('the fields of %s abut', async (name, size) => {
    expect(await wellsOf(`cellvoyager-metadata/${name}`)).toMatchObject([
      { size, pixelSize: { x: 0.1625, z: 1 } }
    ]);
  });

  test('1536 wells are named in blocks', async () => {
    expect(await wellsOf('cellvoyager-metadata/synthetic-1536')).toMatchObject([
      { image: { name: 'B03.a1', well: { row: 'Ba', column: '031' } } }
    ]);
  });
});

describe('a folder as people keep it', () => {
  const FIRST = 'small_B02_T0001F001L01A01Z01C01.tif';

  async function firstPlane(path, area) {
    const source = await openSource(path);
    return Mosaic.use(source, source.images[0], undefined, (well) =>
      readRegion(well, { t: 0, c: 0, z: 0 }, area)
    );
  }

  async function folderWith(edit) {
    const folder = await writeAcquisition(join(scratch(onTestFinished), 'raw'));
    const file = join(folder, 'MeasurementData.mlf');
    const pixels = await firstPlane(folder);
    writeFileSync(file, edit(readFileSync(file, 'utf8'), folder));
    return { folder, pixels };
  }

  test.each([
    ['UTF-16 and CRLF', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    [
      'capitalised names',
      (text, folder) => (renameSync(join(folder, FIRST), join(folder, FIRST.toUpperCase())), text)
    ],
    [
      'escaped names',
      (text, folder) => (
        renameSync(join(folder, FIRST), join(folder, 'R&D é.tif'.normalize('NFD'))),
        text.replace(FIRST, 'R&amp;D &#233;.tif')
      )
    ]
  ])('with %s reads like a clean one', async (_, edit) => {
    const { folder, pixels } = await folderWith(edit);
    expect(await firstPlane(folder)).toEqual(pixels);
  });

  test.each([
    [(text) => text.slice(0, -60), /MeasurementData.mlf is damaged or cut short/],
    [
      (text) => text.replace('bts:X="0"', 'bts:X="far"'),
      /unreadable value at MeasurementRecord number 1 X/
    ],
    [
      (text) => text.replace('bts:Row="2"', 'bts:Row="9"'),
      /lists row 9, column 2, but .* 8×12 wells/
    ],
    [(text) => text.replace('bts:ZIndex="2"', 'bts:ZIndex="1"'), /as the same plane/],
    [(text) => text.replace('?>', '?><!DOCTYPE a [<!ENTITY b "c">]>'), /declares XML entities/],
    [
      (text, folder) => (rmSync(join(folder, 'MeasurementDetail.mrf')), text),
      /MeasurementDetail.mrf is missing/
    ]
  ])('fault %# is named', async (edit, message) => {
    await expect(openSource((await folderWith(edit)).folder)).rejects.toThrow(message);
  });

  test('a record cannot lead out of the folder', async () => {
    const { folder } = await folderWith((text) => text.replace(FIRST, `../raw/${FIRST}`));
    await expect(firstPlane(folder)).rejects.toThrow('is missing');
  });

  test('it is found from its parent or any of its files, and a region is part of its plane', async () => {
    const { folder, pixels } = await folderWith((text) => text);
    for (const path of ['..', FIRST, 'MeasurementDetail.mrf']) {
      const region = await firstPlane(join(folder, path), { x: 3, y: 1, width: 2, height: 1 });
      expect(region.data).toEqual(pixels.data.slice(131, 133));
      expect((await openSource(join(folder, path))).images).toHaveLength(2);
    }
  });

  test('renamed metadata is known by its content', async () => {
    const { folder, pixels } = await folderWith((text) => text);
    renameSync(join(folder, 'MeasurementData.mlf'), join(folder, 'MeasurementData (1).mlf'));
    renameSync(join(folder, 'MeasurementDetail.mrf'), join(folder, 'MeasurementDetail.mrf.xml'));
    expect((await openSource(folder)).format).toBe('Yokogawa CellVoyager');
    expect(await firstPlane(folder)).toEqual(pixels);
  });

  test('planes are sorted as numbers, past 100', async () => {
    const folder = scratch(onTestFinished);
    const planes = [2, 100, 11, 101].map((ZIndex) => ({
      place: { Row: 1, Column: 1, FieldIndex: 1, TimePoint: 1, Ch: 1, ZIndex },
      position: { X: 0, Y: 0, Z: ZIndex },
      pixels: Uint16Array.of(ZIndex)
    }));
    await writeCellVoyager(folder, 'deep', { width: 1, height: 1, pixelSize: 1 }, planes);
    const source = await openSource(folder);
    const values = await Mosaic.use(source, source.images[0], undefined, (well) =>
      Promise.all(
        [0, 1, 2, 3].map(async (z) => (await readRegion(well, { t: 0, c: 0, z })).data[0])
      )
    );
    expect(values).toEqual([2, 11, 100, 101]);
  });
});
