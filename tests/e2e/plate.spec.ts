import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { flat, put, writeGroup, writeImage, writePlate } from '../support/stores';
import { button, expect, expectAccessible, test } from './fixtures';
import { capture, middleColor, middleOf, settled, view } from './screen';

const grey = (level) => [level, level, level];
const greyOf = (path) => 20 * (path.charCodeAt(0) - 64) + Number(path[2]);

/** Each well has a grey of its own, a second plane that is 50 brighter, and an object 7 near its corner. */
function writeWells(folder, paths) {
  const levels = (value) =>
    [1, 4].map((factor) => ({
      shape: [2, 64 / factor, 64 / factor],
      scale: [1, factor / 2, factor / 2],
      value: (z, y, x) => value(z, y * factor, x * factor)
    }));
  const object = (z, y, x) =>
    x >= 8 && x < 16 && y >= 4 && y < 12 ? 7 : x >= 48 && y >= 48 ? 8 : 0;
  const cells = {
    axes: 'zyx',
    levels: levels(object),
    attributes: { 'image-label': { colors: [{ 'label-value': 7, rgba: [255, 0, 0, 255] }] } }
  };
  const well = (path) => ({
    0: {
      ...flat(0),
      axes: 'zyx',
      levels: levels((z) => greyOf(path) + 50 * (1 - z)),
      labels: { cells }
    }
  });
  return writePlate(folder, Object.fromEntries(paths.map((path) => [path, well(path)])));
}

async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

const bookmarkIn = (page) => JSON.parse(new URL(page.url()).searchParams.get('view') ?? '{}');

test('a plate is one canvas, whose wells are reached by name, by key and on the minimap', async ({
  page,
  app
}) => {
  const paths = [...'ABCDEFGH'].flatMap((row) =>
    [...'12345689'].map((column) => `${row}/${column}`)
  );
  const store = writeWells(join(app.folder, 'plate.zarr'), paths);
  await view(app, store);
  const colorAt = await capture(page);
  const header = async (name) =>
    page.locator('#viewer').getByText(name, { exact: true }).boundingBox();
  for (const path of ['A/1', 'D/5', 'H/9']) {
    const [row, column] = [await header(path[0]), await header(path[2])];
    expect(colorAt(column.x + column.width / 2, row.y + row.height / 2)).toEqual(
      grey(greyOf(path))
    );
  }
  await expectAccessible(page);

  await type(page, 'Go to well', 'Z99');
  await expect(page.getByLabel('Go to well')).toHaveAccessibleDescription(
    'There is no well "Z99". The wells run from A1 to H9.'
  );
  await type(page, 'Go to well', 'c 05');
  expect(await middleColor(page)).toEqual(grey(greyOf('C/5')));
  for (const [key, path] of [
    ['ArrowRight', 'C/6'],
    ['ArrowRight', 'C/8'],
    ['ArrowDown', 'D/8']
  ]) {
    await page.getByRole('application').press(key);
    await page.getByRole('application').blur();
    expect(await middleColor(page)).toEqual(grey(greyOf(path)));
  }
  const { width, height } = await page.getByRole('img', { name: 'Minimap' }).boundingBox();
  await page
    .getByRole('img', { name: 'Minimap' })
    .click({ position: { x: width / 18, y: height * (15 / 16) } });
  expect(await middleColor(page)).toEqual(grey(greyOf('H/1')));
});

test('a link to one well loads no pixels of the others', async ({ page, app }) => {
  const store = writeWells(join(app.folder, 'plate.zarr'), ['A/1', 'A/5', 'E/1', 'E/5']);
  const wells = new Set();
  page.on('request', (request) =>
    [...`${request.url()} ${request.postData()}`.matchAll(/([A-H]\/\d)\/0\/\d\/\d/g)].forEach(
      ([, path]) => wells.add(path)
    )
  );
  await view(app, store, { camera: { well: 'E5' } });
  expect([await middleColor(page), [...wells]]).toEqual([grey(greyOf('E/5')), ['E/5']]);
});

test('the whole view lives in the address, and is exported with a scale bar and a legend', async ({
  page,
  app
}) => {
  await view(app, writeWells(join(app.folder, 'plate.zarr'), ['A/1', 'B/2']));
  await type(page, 'Go to well', 'B2');
  await button(page, 'More settings for cells').click();
  await type(page, 'Go to id', '9');
  await expect(page.getByLabel('Go to id')).toHaveAccessibleDescription(
    'Well B2 has no object 9 in "cells".'
  );
  await type(page, 'Go to id', '7');
  await button(page, 'Fill cells').click();
  expect(await middleColor(page)).toEqual([255, 0, 0]);
  await page.mouse.move(...(await middleOf(page)));
  await expect(page.getByRole('tooltip')).toContainText('cells 7 Well B2');
  await expect(page.getByRole('group', { name: 'Under the pointer' })).toContainText(
    /1[12], [78] px.*µm\s*Grey 42/
  );

  await type(page, 'Show only ids', '8, 10-12');
  await page.getByLabel('Print ids').check();
  await page.getByLabel('Maximum projection').check();
  await button(page, 'More settings for Grey').click();
  await page.getByLabel('Invert Grey').check();
  await page.getByLabel('Gamma of Grey').fill('2');
  const expected = grey(Math.round(255 * (1 - (92 / 255) ** 2)));
  expect(await middleColor(page)).toEqual(expected);
  await expectAccessible(page);
  await expect
    .poll(() => bookmarkIn(page).channels)
    .toEqual([{ key: 'index:0', gamma: 2, invert: true }]);

  const before = bookmarkIn(page);
  expect(before).toMatchObject({
    camera: { well: 'B2', x: 12, y: 8 },
    isProjected: true,
    labels: [{ name: 'cells', style: 'fill', printsIds: true, only: ['8', '10', '11', '12'] }]
  });
  await page.reload();
  expect([await middleColor(page), bookmarkIn(page)]).toEqual([expected, before]);

  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export as PNG').click()
  ]);
  const { data, width, height, channels } = decode(readFileSync(await saved.path()));
  const at = (x, y) => [...data.subarray((y * width + x) * channels).slice(0, 3)];
  expect([saved.suggestedFilename(), at(width >> 1, height >> 1)]).toEqual([
    'plate_B2.png',
    expected
  ]);
  const barLength = Array.from({ length: 200 }, (_, x) => at(x, height - 18)).filter(
    ([red]) => red === 255
  ).length;
  expect(Math.abs(barLength - (2 / 0.5) * before.camera.scale)).toBeLessThan(1.5);
  const legend = Array.from({ length: 300 }, (_, x) => at(width - 1 - x, height - 27)[0]);
  expect(new Set(legend).size).toBeGreaterThan(15);
});

test('planes play, regions zoom on a click, and coordinates lead to their pixel', async ({
  page,
  app
}) => {
  const folder = writeImage(join(app.folder, 'a.zarr'), {
    ...flat(0),
    axes: 'tyx',
    levels: [
      {
        shape: [3, 100, 100],
        scale: [1, 2, 2],
        value: (t, y, x) => (x >= 60 && x < 80 && y >= 10 && y < 30 ? 200 : 10) + t
      }
    ]
  });
  writeGroup(join(folder, 'tables'), { tables: ['spots'] });
  writeGroup(join(folder, 'tables/spots'), {
    type: 'roi_table',
    backend: 'csv',
    index_key: 'name'
  });
  put(
    join(folder, 'tables/spots/table.csv'),
    'name,x_micrometer,y_micrometer,len_x_micrometer,len_y_micrometer\nbright,120,20,40,40\nall,0,0,200,200'
  );
  await view(app, folder);
  await page.getByLabel('Table of regions').selectOption('spots');
  await expect(button(page, 'Zoom to bright')).toBeVisible();
  const [[x, y], { height }] = [await middleOf(page), await page.locator('#viewer').boundingBox()];
  const scale = (height - 80) / 100;
  expect((await capture(page))(x + 20 * scale, y - 40 * scale + 0.75)[2]).toBeLessThan(160);
  await page.mouse.click(x + 20 * scale, y - 30 * scale);
  await expect.poll(() => bookmarkIn(page).camera).toMatchObject({ x: 70, y: 20 });

  await type(page, 'Go to coordinates', '500, 20');
  await expect(page.getByRole('alert')).toHaveText(
    'That is outside the image, which is 200 × 200 µm.'
  );
  await type(page, 'Go to coordinates', '40,5; 100');
  await expect.poll(() => bookmarkIn(page).camera).toMatchObject({ x: 20.25, y: 50 });

  await button(page, 'Play time').click();
  await expect(page.getByText('3 of 3')).toBeVisible();
  await button(page, 'Pause time').click();
  const t = Number(await page.getByRole('slider', { name: 'Time point' }).inputValue());
  expect(await middleColor(page)).toEqual(grey(10 + t));
});

test('automatic contrast follows the pixels on screen, and a broken link opens all the same', async ({
  page,
  app
}) => {
  const folder = writeImage(join(app.folder, 'a.zarr'), {
    ...flat(0),
    levels: [{ shape: [10, 10], value: (y, x) => (x < 5 ? 1000 : 3000) }]
  });
  await view(app, folder, {
    z: 99,
    camera: { x: 1e9, y: 0, scale: 1 },
    channels: [{ key: 'index:0', gamma: 'x', color: 'FF0000' }]
  });
  expect(await middleColor(page)).toEqual([255, 0, 0]);
  await button(page, 'Automatic contrast for Grey').click();
  await expect(page.getByLabel('Black level of Grey')).toHaveValue('1000');
  await expect(page.getByLabel('White level of Grey')).toHaveValue('3000');
  await expect(
    page.getByRole('img', { name: 'Histogram of Grey' }).locator('path')
  ).toHaveAttribute('d', /V0\.0\d+h1/);
  await settled(page);
});

test('aggressive automatic contrast spans the body of the histogram', async ({ page, app }) => {
  const value = (y, x) => (y > 0 ? 2005 + 10 * x : x < 15 ? 1500 : 2500);
  await view(
    app,
    writeImage(join(app.folder, 'a.zarr'), { ...flat(0), levels: [{ shape: [30, 30], value }] })
  );
  await button(page, 'More settings for Grey').click();
  await page.getByLabel('Kind of automatic contrast').selectOption('Auto-contrast: aggressive');
  await expect(page.getByLabel('Black level of Grey')).toHaveValue('1990');
  await expect(page.getByLabel('White level of Grey')).toHaveValue('2300');
});

test('a larger well that comes into view makes room, and one that was never written is marked', async ({
  page,
  app
}) => {
  const store = writePlate(join(app.folder, 'plate.zarr'), {
    'A/1': { 0: flat(50) },
    'A/2': { 0: flat(90, [40, 40]) },
    'A/3': null
  });
  await view(app, store);
  await expect(page.getByText('Listed but never written: A3.')).toBeVisible();
  await expect.poll(() => middleColor(page)).toEqual(grey(90));
});
