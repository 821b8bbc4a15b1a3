import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diskStore } from '../../src/lib/disk/disk-store';
import { PyramidWriter } from '../../src/lib/ngff/write/pyramid-writer';
import { button, expect, expectAccessible, test } from './fixtures';
import { capture, imageUnder, isMidPixel, middlePoints, settled, view, zoomIn } from './screen';

const SIZE = { width: 3000, height: 3000 };
const valueAt = (x, y, c, z) => (c === 0 ? (7 * x + 13 * y) % 200 : 60 * z + 20);

/** Three chunks across and down, with a pattern in the red channel and the plane's number in the blue. */
async function writeStore(folder) {
  const size = { t: 1, c: 2, z: 3, y: SIZE.height, x: SIZE.width };
  const layout = {
    format: 2,
    dimensions: ['c', 'z', 'y', 'x'],
    size,
    pixelSize: { t: 1, c: 1, z: 1, y: 1, x: 1 },
    calibrated: true
  };
  const writer = new PyramidWriter(diskStore(folder), layout, 'intensities');
  for (const c of [0, 1]) {
    for (const z of [1, 2]) {
      const data = new Uint8Array(size.x * size.y).map((_, i) =>
        valueAt(i % size.x, Math.floor(i / size.x), c, z)
      );
      await writer.writePlane({ c, z }, { data, ...SIZE });
    }
  }
  const window = { start: 0, end: 255, min: 0, max: 255 };
  await writer.finish('pattern', {
    omero: {
      channels: [
        { label: 'Red', color: 'FF0000', window },
        { label: 'Blue', color: '0000FF', window }
      ]
    }
  });
  return folder;
}

test('only the level and the chunks in view are loaded, and pixels are exact', async ({
  page,
  app
}) => {
  const store = await writeStore(join(app.folder, 'a #1 é.zarr'));
  let chunks = [];
  page.on('request', (request) => {
    const asked = request.postDataJSON() ?? [request.url().split('.zarr/')[1]];
    chunks.push(...asked.filter((key) => /^\d(\/\d+){4}$/.test(key)));
  });
  await view(app, store);
  await settled(page);
  expect(chunks.filter((key) => /^[01]\//.test(key))).toEqual([]);
  await expectAccessible(page);

  await zoomIn(page, 6);
  const { at } = await imageUnder(page, SIZE, 64);
  const points = (await middlePoints(page, 3)).filter((point) => isMidPixel(at(...point)));
  async function expectDrawn(expected) {
    const colorAt = await capture(page);
    expect(points.length).toBeGreaterThan(1000);
    expect(
      points.filter(
        (point) => `${colorAt(...point)}` !== `${expected(...at(...point).map(Math.floor))}`
      )
    ).toEqual([]);
  }
  await expectDrawn((x, y) => [valueAt(x, y, 0), 0, 80]);

  chunks = [];
  await page.getByRole('slider', { name: 'Z plane' }).press('ArrowRight');
  await expectDrawn((x, y) => [valueAt(x, y, 0), 0, 140]);
  expect(chunks.sort()).toEqual(['0/0/2/1/1', '0/1/2/1/1']);

  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await button(page, 'Hide Red').click();
  await page.getByLabel('White level of Blue').fill('175');
  await page.keyboard.press('Tab');
  await expectDrawn(() => [0, 0, 204]);
  await page.waitForURL(/175/);
  expect(requests).toEqual([]);
});

test('a repeated channel name is refused beside its field, and Cancel puts things back', async ({
  page,
  app
}) => {
  const store = await writeStore(join(app.folder, 'a.zarr'));
  const before = readFileSync(join(store, '.zattrs'), 'utf8');
  await view(app, store);
  await button(page, 'Edit channels').click();
  await page.getByLabel('Colour of Red').fill('#00ff00');
  const name = page.getByLabel('Channel name').nth(1);
  await name.fill('Red');
  await button(page, 'Save channels').click();
  await expect(name).toHaveAccessibleDescription(
    'Another channel is named "Red". Choose another name.'
  );
  await button(page, 'Cancel').click();
  await expect(page.getByLabel('Colour of Red')).toHaveValue('#ff0000');
  expect(readFileSync(join(store, '.zattrs'), 'utf8')).toBe(before);
});

test('a damaged chunk is named, and the rest still draws', async ({ page, app }) => {
  const store = await writeStore(join(app.folder, 'a.zarr'));
  for (const level of [2, 3, 4]) writeFileSync(join(store, `${level}/0/1/0/0`), 'not a chunk');
  await view(app, store);
  await expect(page.getByRole('alert')).toContainText(/a\.zarr\/\d has a damaged chunk/);
  expect((await capture(page))(500, 400)).toEqual([0, 0, 80]);
});

test('what cannot be opened says why', async ({ page, app }) => {
  for (const [source, reason] of [
    [app.folder, 'is not an OME-Zarr store'],
    ['/elsewhere/a.zarr', 'Start Platework with --allow']
  ]) {
    await view(app, source);
    await expect(page.getByRole('alert')).toContainText(reason);
    await settled(page);
  }
});
