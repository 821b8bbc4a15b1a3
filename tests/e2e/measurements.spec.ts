import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { interpolateViridis } from 'd3-scale-chromatic';
import { sharedIsMissing } from '../support/shared';
import { flat, put, writeImage } from '../support/stores';
import { button, expect, expectAccessible, field, test } from './fixtures';
import { greyOf, measuredPlate } from './measured-plate';
import { capture, middleOf, settled, view } from './screen';

test.skip(sharedIsMissing, 'The reference labels are in ../shared.');

const SCALE = 4;
const cameraAt = (well) => ({ well, x: 400, y: 270, scale: SCALE });
const rgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
const selection = (page) => page.getByRole('region', { name: 'Selection' });
const well = (page, name) =>
  page
    .getByRole('group', { name: 'Heat map' })
    .getByRole('button', { name: new RegExp(`^${name}:`) });
const addressed = (page) => JSON.parse(new URL(page.url()).searchParams.get('view'));

/** A point on screen inside each nucleus around the camera's middle, clear of controls and outlines. */
async function nucleiOnScreen(page, { ids, width }) {
  const [left, top] = await middleOf(page);
  const points = new Map();
  for (let y = -30; y < 25; y++) {
    for (let x = -80; x < 45; x++) {
      const at = (270 + y) * width + 400 + x;
      const isDeep = [-2, 2, -2 * width, 2 * width].every((step) => ids[at + step] === ids[at]);
      if (ids[at] && isDeep)
        points.set(ids[at], [left + SCALE * (x + 0.5), top + SCALE * (y + 0.5)]);
    }
  }
  expect(points.size).toBeGreaterThan(12);
  return [...points];
}

/** The grey that most of the middle of a crop has. */
async function greyInCrop(crop) {
  await expect(crop.locator('[aria-busy]')).toHaveAttribute('aria-busy', 'false');
  return crop.locator('canvas').evaluate((canvas) => {
    const reds = canvas
      .getContext('2d')
      .getImageData(112, 112, 32, 32)
      .data.filter((_, i) => i % 4 === 0);
    const counts = Map.groupBy(reds.filter(Boolean), (red) => red);
    return [...counts].sort(([, a], [, b]) => b.length - a.length)[0][0];
  });
}

test('objects take the colour of their own row, in each well', async ({ page, app }) => {
  const plate = await measuredPlate(app.folder);
  await view(app, plate.store, { camera: cameraAt('B03') });
  await button(page, 'Measurements').click();
  await field(page, 'Colour objects by').selectOption('area');
  for (const [label, value] of [
    ['Lowest', '1000'],
    ['Highest', '6,5e3']
  ]) {
    await field(page, `${label} value coloured`).fill(value);
    await page.keyboard.press('Tab');
  }
  await expect.poll(() => addressed(page).measure?.range).toEqual({ start: 1000, end: 6500 });
  await expectAccessible(page);

  for (const name of ['B03', 'B04']) {
    if (name === 'B04')
      await view(app, plate.store, { ...addressed(page), camera: cameraAt(name) });
    await expect(selection(page)).toBeVisible();
    const [colorAt, nuclei] = [await capture(page), await nucleiOnScreen(page, plate)];
    const expected = (id) => {
      const area = plate.areas[name].get(id);
      return rgb(area === undefined ? '#8a949e' : interpolateViridis((area - 1000) / 5500));
    };
    expect(nuclei.map(([id, point]) => [id, colorAt(...point)])).toEqual(
      nuclei.map(([id]) => [id, expected(id)])
    );
    expect(nuclei.some(([id]) => id % 4 === 0)).toBe(true);
  }
});

test('a brush, a click on an object, a point or a row all select the same everywhere', async ({
  page,
  app
}) => {
  const plate = await measuredPlate(app.folder);
  await view(app, plate.store, { camera: cameraAt('B03'), measure: { tab: 'histogram' } });
  const all = Object.values(plate.areas).flatMap((areas) => [...areas.values()]);
  await expect(selection(page)).toContainText(`${all.length.toLocaleString('en')} objects`);
  await settled(page);

  const plot = await page.getByRole('img', { name: 'Histogram', exact: true }).boundingBox();
  await page.mouse.move(plot.x + 0.42 * plot.width, plot.y + 20);
  await page.mouse.down();
  await page.mouse.move(plot.x + 0.7 * plot.width, plot.y + 30, { steps: 3 });
  await page.mouse.up();
  const [least, most] = (await field(page, 'Filter area').inputValue()).split(' to ').map(Number);
  // The axis spans the values and 2% more at each end.
  const [low, high] = [Math.min(...all), Math.max(...all)];
  expect([least, most].map((end) => ((end - low) / (high - low) + 0.02) / 1.04)).toEqual([
    expect.closeTo(0.42, 2),
    expect.closeTo(0.7, 2)
  ]);
  const isChosen = (area) => area >= least && area <= most;
  await expect(selection(page).getByRole('status')).toContainText(
    new RegExp(`^\\s*${all.filter(isChosen).length.toLocaleString('en')} of`)
  );
  const [colorAt, nuclei] = [await capture(page), await nucleiOnScreen(page, plate)];
  const isYellow = ([red, , blue]) => red > blue + 50;
  const chosen = nuclei.map(([id]) => isChosen(plate.areas.B03.get(id)));
  expect(nuclei.map(([, point]) => isYellow(colorAt(...point)))).toEqual(chosen);
  expect(new Set(chosen).size).toBe(2);

  const crops = page.getByRole('group', { name: 'Gallery' }).getByRole('button');
  await expect(crops).toHaveCount(16);
  for (const crop of await crops.all()) {
    const [name, , id] = (await crop.getAttribute('aria-label')).split(' ');
    expect([isChosen(plate.areas[name].get(Number(id))), await greyInCrop(crop)]).toEqual([
      true,
      greyOf(Number(id))
    ]);
  }
  await expectAccessible(page);
  await button(page, 'Clear').click();

  const picked = page.getByRole('region', { name: 'Picked object' });
  const [id, point] = nuclei[5];
  await button(page, 'Table').click();
  await page.mouse.click(...point);
  await expect(picked).toContainText(`nuclei ${id}`);
  expect(await greyInCrop(picked)).toBe(greyOf(id));
  const row = page.getByRole('row', { selected: true });
  await expect(row).toContainText(new RegExp(`^B03\\s*${id}\\s*${plate.areas.B03.get(id)}`));

  const bySize = [...plate.areas.B03].sort(([a, x], [b, y]) => y - x || a - b);
  await button(page, 'Let go of the object').click();
  for (let i = 0; i < 2; i++) await button(page, 'area').click();
  await expect(page.getByRole('row').nth(1)).toContainText(`${high}`);
  await page.getByRole('row').nth(1).click();
  await expect(picked).toContainText(`nuclei ${bySize[0][0]}`);
  await page.keyboard.press('ArrowDown');
  await expect(picked).toContainText(`nuclei ${bySize[1][0]}`);
  await page.keyboard.press('End');
  await expect(row).toHaveAttribute('aria-rowindex', `${all.length + 1}`);
  await expect(row).toContainText(`${low}`);
  await expectAccessible(page);

  await button(page, 'Scatter').click();
  await field(page, 'Y').selectOption('area');
  await expect(page.getByRole('img', { name: 'Scatter plot' }).locator('circle')).toBeVisible();
  const scatter = await page.getByRole('img', { name: 'Scatter plot' }).boundingBox();
  await page.mouse.click(scatter.x + scatter.width - 6, scatter.y + 3);
  await expect(picked).toContainText(`nuclei ${bySize[0][0]}`);
  await expectAccessible(page);
  await button(page, 'Go to it').click();
  await settled(page);
  await page.mouse.move(...(await middleOf(page)));
  await expect(page.getByRole('tooltip')).toContainText(`nuclei ${bySize[0][0]}`);
});

test('the heat map, a layout and the exports agree with the labels', async ({ page, app }) => {
  const plate = await measuredPlate(app.folder);
  const { B03, B04 } = plate.areas;
  const sum = (areas) => [...areas.values()].reduce((a, b) => a + b);
  const median = (areas) => {
    const sorted = [...areas.values()].sort((a, b) => a - b);
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  };
  const expectWells = async (...texts) => {
    for (const [i, name] of ['B03', 'B04', 'C03', 'C04'].entries())
      await expect(well(page, name)).toHaveAccessibleName(`${name}: ${texts[i] ?? 'no value'}`);
  };
  await view(app, plate.store, { measure: { tab: 'plate' } });
  await expectWells(1493, B04.size, 0);
  await expect(well(page, 'B03')).toHaveCSS(
    'background-color',
    `rgb(${rgb(interpolateViridis(1)).join(', ')})`
  );
  await field(page, 'Value of each well').selectOption('Median');
  await expectWells(median(B03), median(B04));
  await field(page, 'Value of each well').selectOption('Sum');
  await expectWells(sum(B03), sum(B04), 0);
  await well(page, 'B04').click();
  await expect.poll(() => addressed(page).camera).toMatchObject({ well: 'B04', x: 640, y: 270 });

  await button(page, 'Layout').click();
  await field(page, 'Plate layout').fill('Well;Dose\nB3;1,000');
  await expect(page.getByRole('alert')).toContainText('could mean 1 or 1000');
  const text =
    'Screen 4;;\r\n\r\nWell;Drug;Dose (µM)\r\nb3;=cmd|<b>;0,5\r\nB/04;DMSO;0\r\nH12;far;1\r\n';
  await field(page, 'Open a CSV file').setInputFiles({
    name: 'a.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(text, 'latin1')
  });
  await expect(page.getByText('3 wells. It leaves out 2 imaged wells.')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Save layout').click();
  await expect(
    page.getByRole('region', { name: 'Wells by Drug' }).getByRole('row', { name: /=cmd\|<b>/ })
  ).toContainText(`${sum(B03)}`);
  await expectAccessible(page);

  await view(app, plate.store, {
    measure: { tab: 'histogram', groupBy: 'Dose (µM)', x: 'mean_intensity' }
  });
  await expect(page.getByRole('list', { name: 'Groups' }).getByRole('listitem')).toHaveText([
    '0',
    '0.5'
  ]);
  await expect(page.getByText(`${B04.size.toLocaleString('en')} rows left out`)).toBeVisible();
  await button(page, 'Export').click();
  const exported = async (group) => {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page.getByRole('group', { name: group }), 'CSV').click()
    ]);
    return readFileSync(await download.path(), 'utf8')
      .trimEnd()
      .split('\r\n');
  };
  expect((await exported('Each well')).map((line) => line.split(',').slice(0, 7).join())).toEqual([
    '\ufeffwell,row,column,Drug,Dose (µM),object_count,area_mean',
    `B03,B,03,'=cmd|<b>,0.5,1493,${sum(B03) / 1493}`,
    `B04,B,04,DMSO,0.0,${B04.size},${sum(B04) / B04.size}`,
    'C03,C,03,,,0,'
  ]);
  const objects = await exported('Each object');
  expect([objects.length - 1, objects.at(-1)]).toEqual([
    1493 + B04.size,
    `B04,B,04,0,DMSO,0.0,1,${B04.get(1)}.0,,,,,,`
  ]);
  const [parquet] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Parquet').first().click()
  ]);
  expect([
    parquet.suggestedFilename(),
    readFileSync(await parquet.path(), 'latin1').slice(-4)
  ]).toEqual(['cardio_nuclei_objects.parquet', 'PAR1']);
});

test('a damaged table is named while the others are used, and no table says what to do', async ({
  page,
  app
}) => {
  const { store } = await measuredPlate(app.folder);
  put(join(store, 'B/04/0/tables/nuclei/table.parquet'), 'cut short');
  await view(app, store, { measure: { tab: 'plate' } });
  await expect(page.getByRole('alert')).toContainText(
    'B/04/0/tables/nuclei has a damaged table.parquet'
  );
  await expect(well(page, 'B03')).toHaveAccessibleName('B03: 1493');
  await view(app, join(store, 'C/03/0'), { measure: { tab: 'scatter' } });
  await expect(page.getByText('The table has no rows.')).toBeVisible();
  await view(app, writeImage(join(app.folder, 'plain.zarr'), flat(9)), {
    measure: { tab: 'plate' }
  });
  await expect(page.getByText('Nothing has been measured yet')).toBeVisible();
  await settled(page);
});
