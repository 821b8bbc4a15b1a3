import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync
} from 'node:fs';
import { join, relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { diskStore } from '$lib/disk/disk-store';
import { encodeJournal } from '$lib/disk/journal';
import { PENDING_FILE } from '$lib/disk/store-history';
import { describeImage } from '$lib/ngff/edit/description';
import { editAxes, followAxes, Geometry } from '$lib/ngff/edit/geometry';
import { Image } from '$lib/ngff/image';
import { readMultiscale } from '$lib/ngff/multiscale';
import { readTable } from '$lib/ngff/tables/read-table';
import { pixelsOf, regionsIn } from '$lib/ngff/tables/regions';
import { scratch, startServer } from '../support/platework';
import { shared, sharedIsMissing } from '../support/shared';
import { multiscaleOf, put, writeGroup, writeImage, writePlate } from '../support/stores';

const [allowed, outside, home] = [0, 1, 2].map(() => scratch(afterAll));
let server;
beforeAll(async () => (server = await startServer({ home, allow: [allowed] })));
afterAll(() => server.stop());

const somewhere = () => join(mkdtempSync(join(allowed, 'case')), 'a #1.zarr');
const open = (...path) => Image.open(diskStore(join(...path)));
const snapshot = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      return [relative(folder, path), entry.isFile() && readFileSync(path, 'latin1')];
    })
  );

function editorOf(store, by = () => server) {
  const address = `/edits${store.split('/').map(encodeURIComponent).join('/')}`;
  const post = async (query, body) => {
    const reply = await by().fetch(`${address}?${new URLSearchParams(query)}`, {
      method: 'POST',
      body: JSON.stringify(body)
    });
    return { status: reply.status, ...(reply.status !== 204 && (await reply.json())) };
  };
  const status = async () => (await by().fetch(address)).json();
  return {
    post,
    status,
    preview: (body) => post({ action: 'preview' }, body),
    save: (body, more) => post({ action: 'save', ...more }, body),
    undo: async () => post({ action: 'undo', id: (await status()).latest.id })
  };
}

const field = (acquisition, ...names) => ({
  acquisition,
  axes: 'cyx',
  channels: names.map(([label, wavelength_id]) => ({
    label,
    wavelength_id,
    color: 'FFFFFF',
    window: { min: 0, max: 9, start: 0, end: 9 }
  })),
  levels: [{ shape: [names.length, 4, 4], value: () => 1 }]
});

/** Two rounds. The first has two fields, and in A2 its channels are in the other order. */
function multiplexed() {
  const [dapi, gfp] = [
    ['DAPI', 'w1'],
    ['GFP', 'w2']
  ];
  const well = (...first) => ({
    0: field(0, ...first),
    1: field(0, ...first),
    2: field(1, ['DAPI_1', 'w1'], ['Actin', 'w2'])
  });
  return writePlate(somewhere(), { 'A/1': well(dapi, gfp), 'A/2': well(gfp, dapi), 'A/3': null });
}
const IMAGES = ['A/1/0', 'A/1/1', 'A/1/2', 'A/2/0', 'A/2/1', 'A/2/2'];
const key = 'wavelength:w1';
const rename = (label, scope = 'acquisition') => ({
  images: ['A/1/0'],
  scope,
  channels: [{ key, label }]
});

describe('channels', () => {
  test.each([
    ['image', [0]],
    ['well', [0, 1, 2]],
    ['acquisition', [0, 1, 3, 4]],
    ['plate', [0, 1, 2, 3, 4, 5]]
  ])('an edit of the %s is shown, made by wavelength id, and undone', async (scope, reached) => {
    const plate = multiplexed();
    const [editor, before] = [editorOf(plate), snapshot(plate)];
    const edit = { images: ['A/1/0'], scope, channels: [{ key, color: '#ff8000', active: false }] };
    const { differences, files, fingerprint } = await editor.preview(edit);
    const recoloured = differences.filter(({ to }) => to === '#FF8000');
    expect([recoloured.reduce((sum, { images }) => sum + images, 0), files]).toEqual([
      reached.length,
      reached.length
    ]);
    expect(snapshot(plate)).toEqual(before);

    expect(await editor.save(edit, { fingerprint })).toEqual({ status: 204 });
    for (const [i, path] of IMAGES.entries()) {
      const changed = (await open(plate, path)).channels.filter(
        ({ color, active }) => color === 'FF8000' && !active
      );
      expect(changed.map(({ wavelengthId }) => wavelengthId)).toEqual(
        reached.includes(i) ? ['w1'] : []
      );
    }
    expect(await editor.undo()).toEqual({ status: 204 });
    expect([snapshot(plate), await editor.status()]).toEqual([before, {}]);
  });

  test.each([
    [rename('Actin'), 'label', 'Image 2 of well A1 would also have'],
    [rename('Hoechst', 'plate'), 'label', 'or apply it to one acquisition'],
    [
      { ...rename(), channels: [{ key, wavelengthId: 'w2' }] },
      'wavelengthId',
      'Another channel has the wavelength id'
    ]
  ])('%j is a 422 beside its field', async (edit, name, message) => {
    const plate = multiplexed();
    const before = snapshot(plate);
    expect(await editorOf(plate).save(edit)).toMatchObject({
      status: 422,
      detail: [{ loc: ['body', 'channels', 0, name], msg: expect.stringContaining(message) }]
    });
    expect(snapshot(plate)).toEqual(before);
  });

  test('rounds without acquisition ids are told by their names', async () => {
    const rounds = { 0: field(undefined, ['0_GFP', 'w1']), 1: field(undefined, ['1_GFP', 'w1']) };
    const editor = editorOf(writePlate(somewhere(), { 'A/1': rounds, 'A/2': rounds }));
    expect(await editor.preview(rename('GFP'))).toMatchObject({
      differences: [{ from: '0_GFP', to: 'GFP', images: 2 }],
      notes: [expect.stringContaining('Only image 0')]
    });
    for (const edit of [rename('GFP', 'plate'), rename('1_GFP')])
      expect((await editor.preview(edit)).status).toBe(422);
  });

  test('two names can be swapped, and an image opened alone still minds its well', async () => {
    const plate = multiplexed();
    const swap = {
      ...rename(),
      channels: [
        { key, label: 'GFP' },
        { key: 'wavelength:w2', label: 'DAPI' }
      ]
    };
    expect(await editorOf(plate).save(swap)).toEqual({ status: 204 });
    writeGroup(join(plate, 'A'));
    expect(
      (await editorOf(join(plate, 'A/1/2')).save({ ...rename('GFP'), images: [''] })).status
    ).toBe(422);
  });
});

describe('what changed meanwhile', () => {
  const touch = (file) => writeFileSync(file, readFileSync(file, 'utf8').replace('GFP', 'Theirs'));

  test('is not overwritten by a save, whether it came before the review or after', async () => {
    const plate = multiplexed();
    const editor = editorOf(plate);
    const seen = JSON.stringify(describeImage((await open(plate, 'A/1/0')).group, 2));
    const { fingerprint } = await editor.preview({ ...rename('x'), seen });
    touch(join(plate, 'A/2/1/.zattrs'));
    expect(await editor.save({ ...rename('x'), seen }, { fingerprint })).toMatchObject({
      status: 409,
      detail: expect.stringContaining('since you reviewed')
    });
    touch(join(plate, 'A/1/0/.zattrs'));
    expect(await editor.save({ ...rename('x'), seen })).toMatchObject({
      status: 409,
      detail: expect.stringContaining('since you opened')
    });
    expect(JSON.stringify(snapshot(plate))).not.toContain('\\"label\\": \\"x\\"');
  });

  test('is not overwritten by undo', async () => {
    const plate = multiplexed();
    await editorOf(plate).save(rename('x'));
    touch(join(plate, 'A/2/1/.zattrs'));
    const before = snapshot(plate);
    expect(await editorOf(plate).undo()).toMatchObject({
      status: 409,
      detail: expect.stringContaining('A/2/1/.zattrs has changed')
    });
    expect(snapshot(plate)).toEqual(before);
  });
});

test('a save that a killed server left half done is finished or rolled back', async () => {
  const wells = [...'ABCDEFGH'].flatMap((row) =>
    [...'123456789'].map((column) => [
      `${row}/${column}`,
      Object.fromEntries([0, 1, 2].map((i) => [i, field(0, ['DAPI', 'w1'])]))
    ])
  );
  const plate = writePlate(somewhere(), Object.fromEntries(wells));
  const settings = { home: scratch(onTestFinished), allow: [allowed] };
  let own = await startServer(settings);
  onTestFinished(() => own.stop());
  const before = snapshot(plate);
  // The save waits at this lock, so it cannot end before it is killed.
  mkdirSync(join(plate, 'H/9/2/.zattrs.lock'));
  const saving = editorOf(plate, () => own)
    .save(rename('Hoechst'))
    .catch(() => {});
  while (!readFileSync(join(plate, 'A/1/0/.zattrs'), 'utf8').includes('Hoechst')) await nextTurn();
  await Promise.all([own.stop('SIGKILL'), saving]);
  own = await startServer(settings);

  const copy = somewhere();
  cpSync(plate, copy, { recursive: true });
  const renamed = (folder) =>
    Object.entries(snapshot(folder)).filter(
      ([path, text]) => path.endsWith('.zattrs') && text.includes('Hoechst')
    ).length;
  expect(renamed(plate)).toBeLessThan(216);
  const [back, onward] = [plate, copy].map((folder) => editorOf(folder, () => own));
  expect(await back.status()).toEqual({ interrupted: 'Name of DAPI' });
  expect(await back.save(rename('other'))).toMatchObject({
    status: 409,
    detail: expect.stringContaining('interrupted')
  });
  expect(await back.post({ action: 'roll-back' })).toEqual({ status: 204 });
  expect(await onward.post({ action: 'finish' })).toEqual({ status: 204 });
  expect(snapshot(plate)).toEqual(before);
  expect([renamed(copy), Object.keys(snapshot(copy)).sort()]).toEqual([
    216,
    Object.keys(before).sort()
  ]);
  await onward.undo();
  expect(snapshot(copy)).toEqual(before);
});

test('nothing outside the allowed folders is read or written, through a link or a journal', async () => {
  const plate = multiplexed();
  symlinkSync(writeImage(join(outside, 'secret'), field(0, ['DAPI', 'w1'])), join(plate, 'linked'));
  const before = snapshot(outside);
  expect(
    (await editorOf(plate).preview({ ...rename('x', 'image'), images: ['linked'] })).status
  ).toBe(403);
  for (const [path, status] of [
    ['linked/new', 403],
    [`../../../${relative('/tmp', outside)}/new`, 422]
  ]) {
    put(
      join(plate, PENDING_FILE),
      encodeJournal({ summary: '', changes: [{ path, after: Buffer.from('x') }] })
    );
    expect((await editorOf(plate).post({ action: 'finish' })).status).toBe(status);
  }
  expect(snapshot(outside)).toEqual(before);
});

test('every other key survives, also in consolidated metadata', async () => {
  const plate = multiplexed();
  const file = join(plate, 'A/1/0/.zattrs');
  const odd = '"theirs":[NaN,-Infinity,1.0,9007199254740993]';
  writeFileSync(
    file,
    readFileSync(file, 'utf8')
      .replace('{', `{${odd},`)
      .replace('"wavelength_id"', `${odd},"wavelength_id"`)
  );
  put(
    join(plate, '.zmetadata'),
    `{"metadata":{"A/1/0/.zattrs":{},"other":{${odd}}},"zarr_consolidated_format":1}`
  );
  const edit = {
    ...rename('Hoechst', 'image'),
    name: 'First',
    creator: { name: 'Scope', version: '2' },
    axes: [{ key: 'x', pixelSize: 0.3 }]
  };
  expect(await editorOf(plate).save(edit)).toEqual({ status: 204 });
  const [own, summary] = [file, join(plate, '.zmetadata')].map((each) =>
    readFileSync(each, 'utf8').replace(/\s/g, '')
  );
  expect(own.split(odd)).toHaveLength(3);
  expect(summary).toBe(
    `{"metadata":{"A/1/0/.zattrs":${own},"other":{${odd}}},"zarr_consolidated_format":1}`
  );
});

describe('axes', () => {
  test('labels stay over the same pixels, whatever units and transforms they have', () => {
    const size = fc.integer({ min: 1, max: 4000 }).map((value) => value / 1000);
    const offset = fc.integer({ min: -50, max: 50 });
    const unit = fc.constantFrom('micrometer', 'nanometer');
    const stored = fc
      .record({ unit, size, offset, root: fc.option(fc.tuple(size, offset)) })
      .map(({ unit, size, offset, root }) => {
        const levels = [1, 2].map((factor) => ({
          scale: [1, size * factor],
          translation: [0, offset + ((factor - 1) * size) / 2]
        }));
        const coordinateTransformations = root && [
          { type: 'scale', scale: [1, root[0]] },
          { type: 'translation', translation: [0, root[1]] }
        ];
        return { multiscales: [{ ...multiscaleOf({ unit, levels }), coordinateTransformations }] };
      });
    const edit = fc.record(
      { key: fc.constant('x'), unit, pixelSize: size, scale: size, translation: offset },
      { requiredKeys: ['key'] }
    );
    /** Every level of both, in the image's finest pixels. */
    const alignment = (...both) => {
      const levels = both.flatMap((attributes) => readMultiscale({ attributes, store: {} }).levels);
      const [{ pixelSize, origin }] = levels;
      return levels.flatMap((level) => [
        level.pixelSize.x / pixelSize.x,
        (level.origin.x - origin.x) / pixelSize.x
      ]);
    };
    const property = fc.property(stored, stored, edit, (image, label, change) => {
      const before = alignment(image, label);
      followAxes(Geometry.of(label), editAxes(Geometry.of(image), [change]));
      alignment(image, label).forEach((value, i) =>
        expect(Math.abs(value - before[i])).toBeLessThan(1e-4 * (1 + Math.abs(before[i])))
      );
      const { key, ...wanted } = change;
      expect(Geometry.of(image).settings[1]).toMatchObject({ name: key, ...wanted });
    });
    fc.assert(property, { seed: 8, numRuns: 300 });
  });

  test('a stack that was taken for channels becomes one, and a plane past its end is refused', async () => {
    const image = writeImage(somewhere(), field(0, ['a', 'w1'], ['b', 'w2'], ['c', 'w3']));
    const edit = {
      images: [''],
      axes: [{ key: 'c', name: 'z', type: 'space', unit: 'micrometer', pixelSize: 2 }]
    };
    expect(await editorOf(image).save({ ...edit, defaultZ: 3 })).toMatchObject({
      detail: [{ loc: ['body', 'defaultZ'], msg: 'The image has only 3 planes.' }]
    });
    expect((await editorOf(image).preview(edit)).differences).toContainEqual({
      subject: 'Number of channels',
      from: '3',
      to: '1',
      images: 1
    });
    await editorOf(image).save({ ...edit, defaultZ: 2 });
    const { finest, group } = await open(image);
    expect([
      finest.size.z,
      finest.pixelSize.z,
      group.attributes.omero.channels.length,
      group.attributes.omero.rdefs
    ]).toEqual([3, 2, 1, { defaultZ: 2 }]);
  });

  test.each([
    [{ name: 'y' }, 'name'],
    [{ name: 't' }, 'name'],
    [{ name: 'phase', type: 'time', unit: '' }, 'type'],
    [{ unit: 'second' }, 'unit'],
    [{ pixelSize: 0 }, 'pixelSize']
  ])('%j is refused beside its field', async (edit, name) => {
    const { detail } = await editorOf(multiplexed()).save({
      images: ['A/1/0'],
      axes: [{ key: 'x', ...edit }]
    });
    expect(detail.map(({ loc }) => loc)).toEqual([['body', 'axes', 0, name]]);
  });

  test.skipIf(sharedIsMissing)(
    'a new pixel size names the stale tables, and rescaled regions keep their pixels',
    async () => {
      const image = writeImage(somewhere(), {
        axes: 'zyx',
        levels: [{ shape: [1, 540, 1280], scale: [1, 0.65, 0.65] }]
      });
      cpSync(shared('data/raw/cardio-reference/tables'), join(image, 'tables'), {
        recursive: true
      });
      writeGroup(join(image, 'tables'), {
        tables: ['FOV_ROI_table', 'nuclei_ROI_table', 'nuclei']
      });
      const pixels = async (name) => {
        const opened = await open(image);
        return regionsIn(await readTable(await opened.table(name)), name).map(([id, region]) => [
          id,
          pixelsOf(region, opened.finest)
        ]);
      };
      const [before, files] = [
        await Promise.all(['FOV_ROI_table', 'nuclei_ROI_table'].map(pixels)),
        snapshot(image)
      ];
      const edit = {
        images: [''],
        axes: ['x', 'y'].map((axis) => ({ key: axis, pixelSize: 0.108 })),
        rescalesRegions: true
      };
      expect((await editorOf(image).preview(edit)).stale.map(Object.values)).toEqual([
        ['FOV_ROI_table', true],
        ['nuclei_ROI_table', true],
        ['nuclei', false]
      ]);
      await editorOf(image).save(edit);
      expect(await Promise.all(['FOV_ROI_table', 'nuclei_ROI_table'].map(pixels))).toEqual(before);
      const changed = Object.entries(snapshot(image)).filter(
        ([path, text]) => files[path] !== text
      );
      expect(
        changed.map(([path]) => path).filter((path) => !path.includes('_ROI_table/X/'))
      ).toEqual(['.zattrs']);
      await editorOf(image).undo();
      expect(snapshot(image)).toEqual(files);
    }
  );
});

test('drawn regions are added to their own table, never to that of a task', async () => {
  const plate = multiplexed();
  const [editor, before] = [editorOf(plate), snapshot(plate)];
  const draw = (name, more) =>
    editor.save({
      kind: 'regions',
      table: 'mine',
      regions: [{ image: 'A/1/0', name, box: { x: 1, y: 2, width: 9, height: 1 } }],
      ...more
    });
  await draw('one');
  await draw('<b>two</b>', { scope: 'acquisition' });
  const regionsOf = async (path) =>
    regionsIn(await readTable(await (await open(plate, path)).table('mine')), '');
  const region = {
    x_micrometer: 1,
    len_x_micrometer: 3,
    y_micrometer: 2,
    len_y_micrometer: 1,
    z_micrometer: 0,
    len_z_micrometer: 1
  };
  expect(await regionsOf('A/1/0')).toEqual([
    ['one', region],
    ['<b>two</b>', region]
  ]);
  expect([await regionsOf('A/2/1'), existsSync(join(plate, 'A/2/2/tables'))]).toEqual([
    [['<b>two</b>', region]],
    false
  ]);
  expect((await draw('one')).detail[0].loc).toEqual(['body', 'regions', 0, 'name']);
  expect((await draw('x', { table: '../0' })).detail[0].loc).toEqual(['body', 'table']);
  await editor.undo();
  await editor.undo();
  expect(snapshot(plate)).toEqual(before);
  writeGroup(join(plate, 'A/1/0/tables/mine'), { type: 'roi_table' });
  expect((await draw('one')).detail[0].msg).toContain('A task has written');
});
