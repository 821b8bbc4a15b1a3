import { readFileSync } from 'node:fs';
import { csvParse } from 'd3-dsv';
import { NUCLEI } from '../support/acquisition';
import { button, expect, expectAccessible, field, link, step, test } from './fixtures';
import { settled, view } from './screen';
import { openWorkbench } from './workbench';

async function downloadedRows(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return csvParse(readFileSync(await download.path(), 'utf8').slice(1));
}

const pinPixels = (page) =>
  page
    .locator('#viewer > canvas')
    .evaluateAll(
      (canvases) =>
        canvases.flatMap((canvas) => [
          ...new Uint32Array(
            canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer
          ).filter((pixel) => pixel === 0xff66d1ff)
        ]).length
    );

test('from a mistake in step three to a spreadsheet, and a link to one nucleus', async ({
  page,
  app,
  context
}) => {
  const { api, ids } = await openWorkbench(app);

  await test.step('a step that is not filled in previews what it will get', async () => {
    await step(page, 'Segment nuclei').click();
    await field(page, 'Channel').fill('');
    await page.getByRole('switch', { name: 'Preview' }).check();
    await expect(page.getByRole('group', { name: 'Preview' })).toHaveAttribute(
      'aria-busy',
      'false'
    );
    await expect(page.getByText('Fill in “Segment nuclei” first.')).toBeVisible();
    await page.getByRole('switch', { name: 'Preview' }).uncheck();
    await field(page, 'Channel').fill('A01_C01');
  });

  await test.step('a failure is told once for all wells, with the way on beside it', async () => {
    await page.getByText('Advanced').click();
    await field(page, 'Resolution level').fill('9');
    await button(page, 'Run').click();
    await expect(page.getByRole('alert')).toHaveText(
      /^\s*Wells B02, B03\s*The image has no resolution level 9\. Under Advanced, choose one from 0 to 0\.\s*$/
    );
    await expect(button(page, 'Continue from this step')).toBeInViewport();
    await button(page, 'Measurements').click();
    await expect(page.getByText('Nothing has been measured yet')).toBeVisible();
    await field(page, 'Resolution level').fill('0');
    await field(page, 'Typical diameter').fill('0.015');
    await button(page, 'Continue from this step').click();
    await expect(page.getByRole('alert')).toContainText('0.015 µm is under 2 pixels here');
    await field(page, 'Typical diameter').fill('');
    await button(page, 'Continue from this step').click();
    await expect(step(page, 'Measure objects')).toContainText('Done, 2 images');
  });

  await test.step('the results lead to a spreadsheet, whose key explains every column', async () => {
    await step(page, 'Measure objects').click();
    await link(page, 'Results').click();
    await link(page, 'Get the spreadsheet').click();
    const objects = await downloadedRows(
      page,
      button(page.getByRole('group', { name: 'Each object' }), 'CSV')
    );
    const key = await downloadedRows(page, page.getByRole('button', { name: 'Download a key' }));
    expect(objects).toHaveLength(2 * NUCLEI.length);
    expect(key.filter(({ meaning }) => meaning).map(({ column }) => column)).toEqual(
      objects.columns
    );
    expect(key.find(({ column }) => column === 'area').unit).toBe('µm²');
  });

  await test.step('a click pins a nucleus, and the link carries the pin', async () => {
    const { zarr_dir } = await api.getDataset({ ...ids, dataset_id: 1 });
    const [x, y] = NUCLEI[1];
    await view(app, `${zarr_dir}/small_mip.zarr`, { camera: { well: 'B03', x, y, scale: 6 } });
    await settled(page);
    await page.locator('#viewer').click();
    await expect.poll(() => pinPixels(page)).toBeGreaterThan(100);
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    await button(page, 'Copy link').click();
    await expect(page.getByText('Only you have an account here')).toBeVisible();
    await expectAccessible(page);
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    const { mark } = JSON.parse(new URL(copied).searchParams.get('view'));
    expect(mark).toEqual({ well: 'B03', x: expect.closeTo(x, 0), y: expect.closeTo(y, 0) });

    await page.goto(copied);
    await expect.poll(() => pinPixels(page)).toBeGreaterThan(100);
    await page.locator('#viewer').click({ position: { x: 400, y: 150 } });
    await expect.poll(() => pinPixels(page)).toBe(0);
  });
});
