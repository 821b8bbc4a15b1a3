import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openSource } from '..';
import { writeAcquisition } from '../../../../tests/support/acquisition';
import { scratch } from '../../../../tests/support/platework';
import { shared, sharedIsMissing } from '../../../../tests/support/shared';
import { layOutFields } from '../../conversion/field-layout';

describe.skipIf(sharedIsMissing)('real metadata', () => {
  const wellsOf = async (name) => (await openSource(shared('data/raw', name))).wells;

  test('unused channels are left out, and fields 0.1 µm too close abut', async () => {
    const wells = await wellsOf('cellvoyager-cv8000-3wells');
    expect(wells.map(({ name }) => name)).toEqual(['D08', 'E03', 'F08']);
    expect(wells[0]).toMatchObject({
      size: { t: 1, z: 4, y: 2000, x: 2000 },
      pixelSize: { z: 3, x: 0.325 },
      warnings: []
    });
    expect([wells[0].wavelengthIds.length, wells[0].files.length]).toEqual([2, 32]);
    expect(layOutFields(wells[0]).map(({ x, y }) => [x, y])).toEqual([
      [0, 0],
      [2000, 0],
      [0, 2000],
      [2000, 2000]
    ]);
  });

  test('time points that number timelines are not time', async () => {
    const wells = await wellsOf('cellvoyager-metadata/cv7000-qc');
    expect(
      wells.map(({ size, wavelengthIds, fields }) => [
        size.t,
        size.z,
        wavelengthIds.length,
        fields.length
      ])
    ).toEqual(Array(4).fill([1, 31, 1, 16]));
    expect(new Set(wells.flatMap(({ wavelengthIds }) => wavelengthIds)).size).toBe(4);
  });

  test('fields that failed to focus are skipped, with a warning', async () => {
    const well = (await wellsOf('cellvoyager-metadata/cv8000-autofocus-error')).find(
      ({ name }) => name === 'F06'
    );
    expect(well.fields.map(({ id }) => id)).toEqual([1, 2, 3, 4, 6, 7, 8, 9, 10, 12, 13, 16]);
    expect(well.warnings).toEqual(
      [5, 11, 14, 15].map((field) => expect.stringContaining(`skipped field ${field}: AF Error`))
    );
  });

  test('projections made on the instrument have one plane', async () => {
    const [well] = await wellsOf('cellvoyager-metadata/cv7000-z-processed');
    expect(well).toMatchObject({
      size: { z: 1 },
      wavelengthIds: ['A01_C03', 'A02_C04', 'A03_C01']
    });
  });

  test('1536 wells are named in blocks', async () => {
    expect(await wellsOf('cellvoyager-metadata/synthetic-1536')).toMatchObject([
      { name: 'B03.a1', row: 'Ba', column: '031' }
    ]);
  });
});

describe('a folder as people keep it', () => {
  const FIRST = 'small_B02_T0001F001L01A01Z01C01.tif';
  const PLANE = { field: 0, t: 0, c: 0, z: 0 };

  async function folderWith(edit) {
    const folder = await writeAcquisition(join(scratch(onTestFinished), 'raw'));
    const file = join(folder, 'MeasurementData.mlf');
    const pixels = await (await openSource(folder)).wells[0].read(PLANE);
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
    expect(await (await openSource(folder)).wells[0].read(PLANE)).toEqual(pixels);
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
    await expect((await openSource(folder)).wells[0].read(PLANE)).rejects.toThrow(
      'is missing from'
    );
  });

  test('its parent points to it, and a region is part of its plane', async () => {
    const { folder, pixels } = await folderWith((text) => text);
    await expect(openSource(join(folder, '..'))).rejects.toThrow(
      'Choose one of the folders inside it: "raw".'
    );
    const region = await (
      await openSource(join(folder, FIRST))
    ).wells[0].read(PLANE, { x: 3, y: 1, width: 2, height: 1 });
    expect(region.data).toEqual(pixels.data.slice(131, 133));
  });
});
