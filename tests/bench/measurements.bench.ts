import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@playwright/test';
import { seededRandom } from '../../src/engine/example/random';
import { diskStore } from '../../src/lib/disk/disk-store';
import { addLabel, addTable } from '../../src/lib/disk/image-parts';
import { Image } from '../../src/lib/ngff/image';
import { readPlate } from '../../src/lib/ngff/plate';
import { openRoot } from '../../src/lib/ngff/ome';
import { layoutLike, PyramidWriter } from '../../src/lib/ngff/write/pyramid-writer';
import { button, field } from '../e2e/fixtures';
import { differ, film, median } from './filming';
import { BENCH_FOLDER, linkTree, made, plate384 } from './stores';
import { settled, viewing } from './viewing';

const [ACROSS, DOWN, PITCH] = [56, 47, 45];
const OBJECTS = ACROSS * DOWN;
const RUNS = 5;
const FEATURES = [
  'area',
  'centroid_x',
  'centroid_y',
  ...['mean', 'min', 'max', 'std'].flatMap((of) => [0, 1, 2].map((c) => `intensity_${of}-${c}`))
];

/** Every well has the same grid of round objects, and a table of its own as "Measure objects" writes it. */
const measured384 = () =>
  made('measured-384.zarr', async (folder) => {
    linkTree(await plate384(), folder);
    const [first, ...others] = readPlate(await openRoot(diskStore(folder))).wells.map(({ path }) =>
      join(folder, path, '0')
    );
    const image = await Image.open(diskStore(first));
    const { x: width, y: height } = image.finest.size;
    const data = new Uint32Array(width * height).map((_, i) => {
      const [x, y] = [(i % width) / PITCH, Math.floor(i / width) / PITCH];
      return x < ACROSS && y < DOWN && Math.hypot((x % 1) - 0.5, (y % 1) - 0.5) < 0.35
        ? Math.floor(y) * ACROSS + Math.floor(x) + 1
        : 0;
    });
    await addLabel(image, 'nuclei', async (store) => {
      const writer = new PyramidWriter(
        store,
        { ...layoutLike(image), dimensions: ['z', 'y', 'x'], levelCount: 5 },
        'labels'
      );
      await writer.writePlane({}, { data, width, height });
      await writer.finish('nuclei', { 'image-label': {} });
    });
    for (const other of others) linkTree(join(first, 'labels'), join(other, 'labels'));
    const random = seededRandom(1);
    const column = (name, kind, value) => ({
      name,
      kind,
      values: Float64Array.from({ length: OBJECTS }, (_, row) => value(row))
    });
    for (const each of [first, ...others]) {
      const feature = (name, level = random.between(100, 900)) =>
        column(name, 'float', () => level * (random.between(0.5, 1) + random.between(0, 0.5)));
      const columns = [
        ...FEATURES.map((name) => feature(name)),
        column('num_pixels', 'integer', () => Math.round(random.between(200, 900)))
      ];
      const index = column('label', 'integer', (row) => row + 1);
      await addTable(
        { store: diskStore(each), format: 2 },
        'nuclei_features',
        { index, columns },
        { type: 'feature_table', label: 'nuclei' }
      );
    }
  });

/** Clicks, and gives the ms until the frame after each selector first matches. */
const timeClick = (target, ...selectors) =>
  target.evaluate(async (element, wanted) => {
    const [start, times] = [performance.now(), []];
    element.click();
    for (const selector of wanted) {
      while (!document.querySelector(selector)) await new Promise(requestAnimationFrame);
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      times.push(performance.now() - start);
    }
    return times;
  }, selectors);

const report = (name, times) =>
  console.log(
    `${name}: median ${median(times).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms`
  );

test('the heat map of a million objects', async () => {
  const [store, runs] = [await measured384(), []];
  for (let run = 0; run < RUNS; run++) {
    await viewing(store, async (page) => {
      const filled = '[aria-label="Heat map"] button:not(.empty)';
      runs.push(
        await timeClick(button(page, 'Measurements'), filled, `[aria-busy="false"] > * > ${filled}`)
      );
      await expect(page.locator(filled)).toHaveCount(384);
      await expect(page.getByText(`${(384 * OBJECTS).toLocaleString('en')} objects`)).toBeVisible();
    });
  }
  ['Heat map, first well', 'Heat map, complete'].forEach((name, i) =>
    report(
      name,
      runs.map((times) => times[i])
    )
  );
});

test('recolouring, plots and the table at a million objects', async () =>
  viewing(await measured384(), async (page) => {
    await button(page, 'Measurements').click();
    await field(page, 'Colour objects by').selectOption('area');
    await settled(page);
    const { frames, stop } = await film(page);
    const times = [];
    for (const name of FEATURES.slice(1, 12)) {
      await sleep(300);
      const start = await field(page, 'Colour objects by').evaluate((select, value) => {
        const now = Date.now();
        Object.assign(select, { value }).dispatchEvent(new Event('change', { bubbles: true }));
        return now;
      }, name);
      await sleep(800);
      const since = frames.filter(({ time }) => time > start);
      expect(
        differ(
          frames.findLast(({ time }) => time <= start),
          since.at(-1)
        )
      ).toBe(true);
      times.push(since.find((frame) => !differ(frame, since.at(-1))).time - start);
    }
    await stop();
    report('Recolouring', times);

    report(
      'Histogram',
      await timeClick(button(page, 'Histogram'), '[aria-label="Histogram"] path')
    );
    report(
      'Scatter plot',
      await timeClick(button(page, 'Scatter'), '[aria-label="Scatter plot"] canvas[width]')
    );
    await timeClick(button(page, 'Table'), '[aria-rowindex="2"]');
    report(
      'Sorting',
      await timeClick(
        button(page, 'area'),
        'tbody tr:first-child > td:first-child:not([title="A01"])'
      )
    );
    const frameTimes = await page.getByRole('grid').evaluate(async (grid) => {
      const [scroller, stamps] = [grid.parentElement.parentElement, []];
      for (let i = 0; i < 300; i++) {
        scroller.scrollTop += scroller.scrollHeight / 300;
        stamps.push(await new Promise(requestAnimationFrame));
      }
      return stamps.slice(1).map((stamp, i) => stamp - stamps[i]);
    });
    await expect(page.locator(`[aria-rowindex="${384 * OBJECTS + 1}"]`)).toBeVisible();
    report('Frames while scrolling through the table', frameTimes);
    await button(page, 'Export').click();
    for (const format of ['CSV', 'Parquet']) {
      const start = Date.now();
      await Promise.all([
        page.waitForEvent('download', { timeout: 120_000 }),
        button(page, format).first().click()
      ]);
      report(`Export of every object as ${format}`, [Date.now() - start]);
    }
  }));

test('renaming a channel of 384 wells', async () => {
  const store = join(BENCH_FOLDER, 'renamed.zarr');
  rmSync(store, { recursive: true, force: true });
  linkTree(await measured384(), store);
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    await viewing(store, async (page) => {
      await button(page, 'Edit channels').click();
      await field(page, 'Channel name').first().fill(`Run ${run}`);
      times.push(
        ...(await timeClick(button(page, 'Save channels'), `[aria-label="Hide Run ${run}"]`))
      );
    });
    expect((await Image.open(diskStore(join(store, 'P/24/0')))).channels[0].label).toBe(
      `Run ${run}`
    );
  }
  report('Renaming', times);
});
