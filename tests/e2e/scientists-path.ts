import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromArrayBuffer } from 'geotiff';
import { createClient } from '../../src/lib/client/client';
import { diskStore } from '../../src/lib/disk/disk-store';
import { Image } from '../../src/lib/ngff/image';
import { cardioFolder, shared, sharedIsMissing } from '../support/shared';
import { button, expect, expectAccessible, field, step, test } from './fixtures';
import { capture, imageUnder, isMidPixel, middlePoints, settled, zoomIn } from './screen';

const SIZE = { width: 2560, height: 1080 };

/** The maximum projection, straight from the microscope's files. */
async function projectionOfTiffs() {
  const files = readdirSync(cardioFolder)
    .filter((name) => name.endsWith('.tif'))
    .sort();
  const planes = await Promise.all(
    files.map(async (name) => {
      const tiff = await fromArrayBuffer(
        new Uint8Array(readFileSync(join(cardioFolder, name))).buffer
      );
      return (await (await tiff.getImage()).readRasters())[0];
    })
  );
  return (x, y) => {
    const [first, at] = [2 * Math.floor(x / 1280), Math.floor(y) * 1280 + (Math.floor(x) % 1280)];
    return Math.max(planes[first][at], planes[first + 1][at]);
  };
}

async function addStep(page, name) {
  await step(page, 'Add step').click();
  await button(page, name).click();
  await expect(page.getByRole('heading', { name })).toBeVisible();
}

/** From microscope files to measured nuclei. It runs on the engine, and in front of a real fractal-server. */
export async function scientistsPath({ page, app }) {
  test.skip(sharedIsMissing, 'It needs the cardio acquisition in ../shared.');
  // Fractal keeps no counts for a converter.
  const counted = app.isFractal ? 3 : 4;
  const brightness = await projectionOfTiffs();

  await test.step('create a project, a dataset and a workflow', async () => {
    await page.goto(app.link);
    await expect(page).toHaveURL(`${app.origin}/`);
    await expectAccessible(page);
    for (const [kind, name] of [
      ['Project', 'Heart'],
      ['Dataset', 'Day 14'],
      ['Workflow', 'Nuclei']
    ]) {
      await page.getByLabel(`${kind} name`).fill(name);
      if (kind === 'Workflow')
        await expect(page.getByRole('link', { name: 'Day 14' })).toBeVisible();
      await button(page, `Create ${kind.toLowerCase()}`).click();
    }
  });

  await test.step('add four steps and fill in their forms', async () => {
    await addStep(page, 'Convert images');
    await button(page, 'Browse').click();
    for (const folder of [shared(), 'data', 'raw', 'cellvoyager-cardio-rebuilt'])
      await button(page, folder).click();
    await expect(page.getByText('4 image files')).toBeVisible();
    await button(page, 'Use this folder').click();
    await field(page, 'Plate name').fill('cardio');
    await button(page, 'Add channel').click();
    await field(page, 'Wavelength id').fill('A01_C01');
    await page.getByLabel('Name', { exact: true }).fill('DAPI');
    await page.getByLabel('Colour', { exact: true }).fill('00FFFF');
    await expectAccessible(page);
    await addStep(page, 'Project along Z');
    await addStep(page, 'Segment nuclei');
    await page.getByLabel('Channel', { exact: true }).fill('DAPI');
    await addStep(page, 'Measure objects');
  });

  await test.step('run, and watch each step', async () => {
    await button(page, 'Run').click();
    await expect(step(page, 'Measure objects')).toContainText('Waiting');
    // Polling may miss a step that takes two seconds, but not all of them.
    const watched = app.isFractal ? page : step(page, 'Segment nuclei');
    await expect(watched.getByRole('progressbar')).toBeVisible({ timeout: 90_000 });
    await expect(page.getByText('Done, 1 image')).toHaveCount(counted, { timeout: 90_000 });
    await expect(page.getByLabel('Plate', { exact: true })).toHaveValue(/cardio_mip\.zarr$/);
    await expect(button(page, 'Hide nuclei')).toBeVisible();
    await expectAccessible(page);
  });

  const [{ zarr_dir }] = (await createClient(app.fetch).searchDatasets()).items;
  const store = join(zarr_dir, 'cardio_mip.zarr/B/03/0');
  const image = await Image.open(diskStore(store));
  const { data: ids } = await (await image.label('nuclei')).finest.readPlane();
  const idAt = (x, y) => ids[Math.floor(y) * SIZE.width + Math.floor(x)];
  const { at, scale } = await imageUnder(page, SIZE, 32);
  const points = await middlePoints(page, 1);
  const isNearEdge = ([x, y], reach) =>
    [-reach, reach].some((by) => idAt(x + by, y) !== idAt(x, y) || idAt(x, y + by) !== idAt(x, y));
  const clear = points.filter((point) => isMidPixel(at(...point)) && !isNearEdge(at(...point), 1));

  async function expectDrawnAs(color, { start, end }) {
    const colorAt = await capture(page);
    const wrong = clear.filter((point) => {
      const level = Math.max(0, Math.min(1, (brightness(...at(...point)) - start) / (end - start)));
      return colorAt(...point).some((drawn, i) => Math.abs(drawn - level * color[i]) > 1);
    });
    expect([clear.length > 3000, wrong.length]).toEqual([true, 0]);
    return colorAt;
  }

  await test.step('zoom in: the pixels are those of the TIFFs, and the nuclei are outlined', async () => {
    await zoomIn(page, 5);
    const colorAt = await expectDrawnAs([0, 255, 255], image.channels[0].window);
    // Cyan has no red, so red can only come from an outline.
    // Tiles are snapped to screen pixels, so the outermost half pixel may fall either way.
    const rim = points.filter((point) => {
      const pixel = at(...point);
      return idAt(...pixel) && isNearEdge(pixel, 1.3 / scale) && !isNearEdge(pixel, 0.6 / scale);
    });
    expect(rim.length).toBeGreaterThan(100);
    expect(rim.filter((point) => colorAt(...point)[0] > 20).length / rim.length).toBeGreaterThan(
      0.95
    );

    const bar = page.getByRole('img', { name: 'Scale bar: 5 µm' }).locator('span');
    expect((await bar.boundingBox()).width).toBeCloseTo((5 / 0.325) * scale, 0);
  });

  await test.step('hover over a nucleus to read its measurements', async () => {
    const point = clear.find((each) => idAt(...at(...each)));
    const id = idAt(...at(...point));
    const values = [...ids.keys()]
      .filter((i) => ids[i] === id)
      .map((i) => brightness(i % SIZE.width, i / SIZE.width));
    await page.mouse.move(...point);
    const card = page.getByRole('tooltip');
    await expect(card).toContainText(`nuclei ${id} Well B03`);
    const area = Number(/Area\s*([\d.]+) µm²/.exec(await card.textContent())[1]);
    expect(area).toBeCloseTo(values.length * 0.325 ** 2, 1);
    const mean = values.reduce((a, b) => a + b) / values.length;
    await expect(card.getByRole('cell')).toContainText([
      mean.toFixed(1),
      `${Math.max(...values)}`,
      `${Math.min(...values)}`
    ]);
  });

  const window = { start: 100, end: 500 };
  await test.step('rename and recolour the channel', async () => {
    await button(page, 'Edit channels').click();
    await page.getByLabel('Channel name').fill('Hoechst');
    await page.getByLabel('Colour of DAPI').fill('#ff8000');
    await page.getByLabel('Black level of DAPI').fill(`${window.start}`);
    await page.getByLabel('White level of DAPI').fill(`${window.end}`);
    await button(page, 'Save channels').click();
    await expect(page.getByText('Saved', { exact: true })).toBeVisible();
    await expectDrawnAs([255, 128, 0], window);
    expect(JSON.parse(readFileSync(join(store, '.zattrs'), 'utf8')).omero.channels).toMatchObject([
      { label: 'Hoechst', color: 'FF8000', wavelength_id: 'A01_C01', window }
    ]);
  });

  await test.step('find everything after a restart', async () => {
    await app.stop();
    await app.start();
    await page.goto(app.origin);
    await page.getByRole('link', { name: 'Heart' }).click();
    await expect(page.getByRole('link', { name: 'Nuclei' })).toBeVisible();
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Nuclei' }).click();
    await expect(page.getByText('Done, 1 image')).toHaveCount(counted);
    await step(page, 'Segment nuclei').click();
    await expect(page.getByLabel('Channel', { exact: true })).toHaveValue('DAPI');
    await expect(page.getByRole('group', { name: 'Hoechst' })).toBeVisible();
    await settled(page);
    await zoomIn(page, 5);
    await expectDrawnAs([255, 128, 0], window);
  });
}
