import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { writeAcquisition } from '../support/acquisition';
import { button, expect, expectAccessible, field, step, test } from './fixtures';
import { capture, settled } from './screen';
import { openWorkbench } from './workbench';

test('the example runs, and shows its dose response', async ({ page, app }) => {
  await app.open('/');
  await page.getByRole('button', { name: 'Run the example' }).click();
  await expect(page.getByText('Done, 24 images')).toHaveCount(4, { timeout: 180_000 });
  await expect(page.getByRole('link', { name: 'Synthetic example' })).toBeVisible();
  for (const layer of ['DAPI', 'Cytoplasm', 'nuclei']) await button(page, `Hide ${layer}`).click();

  const colorAt = await capture(page);
  const centre = async (header) => {
    const { x, y, width, height } = await page
      .locator('#viewer')
      .getByText(header, { exact: true })
      .boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };
  const [top, bottom] = [await centre('B'), await centre('E')];
  async function markerIn(column) {
    const { x } = await centre(column);
    let bright = 0;
    for (let y = top.y; y < bottom.y; y++)
      for (let dx = -35; dx < 35; dx++) bright += colorAt(x + dx, y)[0] > 100;
    return bright;
  }
  expect(await markerIn('07')).toBeGreaterThan(3 * (await markerIn('02')));

  await page.getByRole('link', { name: 'Image list' }).click();
  await expect(page.getByRole('heading', { name: '48 images' })).toBeVisible();
  await page.getByLabel('Filter by well').selectOption('C04');
  await expect(page.getByRole('heading', { name: '2 images' })).toBeVisible();
  await page.getByLabel('Filter by type').selectOption('2D');
  await expect(page.getByRole('cell').getByRole('link')).toHaveText([
    'synthetic-dose-response_mip.zarr/C/04/0'
  ]);
  const map = page.getByRole('figure', { name: 'Plate map' });
  await expect(map).toHaveAttribute('aria-busy', 'false');
  await expect(map.getByRole('link')).toHaveCount(24);
  const brightest = async (well) =>
    Math.max(
      ...decode(await map.getByRole('link', { name: well }).screenshot()).data.filter(
        (_, i) => i % 12 < 3
      )
    );
  expect([(await brightest('C04')) > 200, (await brightest('C05')) < 100]).toEqual([true, true]);
  await expectAccessible(page);
  await map.getByRole('link', { name: 'Well E07' }).click();
  await settled(page);
  await page.mouse.move(500, 400);
  await expect(page.getByRole('group', { name: 'Under the pointer' })).toContainText('E07');
});

test('mistakes are explained where they can be mended, and the run continues', async ({
  page,
  app
}) => {
  const { source } = await openWorkbench(app, { channel: { label: 'DAPI' } });
  truncateSync(join(source, 'small_B03_T0001F001L01A01Z01C02.tif'), 999);
  await expect(step(page, 'Segment nuclei')).toContainText('1 mistake to mend');
  await button(page, 'Run').click();
  await button(page, 'Run anyway').click();
  await expect(step(page, 'Convert images')).toContainText('Failed on 1 of 2 images');
  await expect(page.getByRole('alert')).toContainText(/Well B03.*Z01C02\.tif is cut short/);
  await page.getByRole('link', { name: 'See the logs' }).click();
  await expect(page.getByLabel('Log', { exact: true })).toHaveValue(/ERROR: .*Z01C02\.tif/);
  await settled(page);
  await expectAccessible(page);

  await step(page, 'Project along Z').click();
  await button(page, 'Continue from this step').click();
  await button(page, 'Run anyway').click();
  await expect(page.getByRole('alert')).toContainText(
    'There is no channel named "DAPI". Choose one of "A01_C01"'
  );
  await page.getByLabel('Choose Channel by').selectOption('Position, from 0');
  await page.getByLabel('Channel', { exact: true }).fill('0');
  await button(page, 'Continue from this step').click();
  await expect(step(page, 'Measure objects')).toContainText('Done, 1 image');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('steps say when they are out of date, and the plate follows the latest run', async ({
  page,
  app
}) => {
  await openWorkbench(app);
  await step(page, 'Project along Z').click();
  for (const [method, plate] of [
    ['maximum', '_mip'],
    ['mean', '_meanip'],
    ['maximum', '_mip']
  ]) {
    await field(page, 'Method').selectOption(method);
    await expect(step(page, 'Project along Z')).toContainText(/Not run yet|Changed since it ran/);
    await expect(step(page, 'Measure objects')).toContainText(
      /Not run yet|Earlier steps have changed/
    );
    await button(page, 'Run').dblclick();
    await expect(step(page, 'Measure objects')).toContainText('Done');
    await expect(page.getByLabel('Plate', { exact: true })).toHaveValue(
      new RegExp(`${plate}.zarr$`)
    );
    await expect(page.getByRole('alert')).toHaveCount(0);
  }
});

test('a step that another tab removed does not keep other edits from saving', async ({
  page,
  app
}) => {
  const { stored } = await openWorkbench(app);
  await expect(field(page, 'Table name')).toBeVisible();
  await app.fetch(`/api/v2/project/1/workflow/1/wftask/${(await stored())[3].id}`, {
    method: 'DELETE'
  });
  await field(page, 'Table name').fill('gone');
  await expect(page.getByRole('alert')).toContainText(
    '"Measure objects" was removed in another tab'
  );
  await field(page, 'Typical diameter').fill('13');
  await expect.poll(async () => (await stored())[2].args_parallel.diameter).toBe(13);
});

test('an invalid draft is kept, and stops Run with its reason', async ({ page, app }) => {
  const { stored } = await openWorkbench(app, { channel: {} });
  await expect(step(page, 'Segment nuclei')).toContainText('Needs your input');
  await button(page, 'Run').click();
  await expect(page.getByLabel('Channel', { exact: true })).toHaveAccessibleDescription(
    /This is required/
  );

  const diameter = field(page, 'Typical diameter');
  await diameter.pressSequentially('1,000');
  await expect(diameter).toHaveAccessibleDescription(/could mean 1000 or 1/);
  await expect(page.getByText('All changes saved')).toBeVisible();
  await page.reload();
  await expect(diameter).toHaveValue('1,000');
  await diameter.clear();
  await diameter.pressSequentially('10,05');
  await expect(diameter).toHaveValue('10,05');
  await expect
    .poll(async () => (await stored())[2].args_parallel)
    .toMatchObject({ diameter: 10.05, output_label: 'nuclei' });
});

test('edits, moves and removals can be undone', async ({ page, app }) => {
  const { stored } = await openWorkbench(app);
  const summary = async () =>
    (await stored()).map(({ task, args_parallel }) => args_parallel?.method ?? task.name[0]).join();
  await step(page, 'Project along Z').click();
  await field(page, 'Method').selectOption('mean');
  await button(page, 'Move step down').click();
  await expect.poll(summary).toBe('C,S,mean,M');
  await button(page, 'Remove step').click();
  await expect.poll(summary).toBe('C,S,M');
  for (const expected of ['C,S,mean,M', 'C,mean,S,M', 'C,maximum,S,M']) {
    await button(page, 'Undo').click();
    await expect.poll(summary).toBe(expected);
  }
  await expect(field(page, 'Method').locator(':checked')).toHaveText('maximum');
  await expect(button(page, 'Undo')).toBeDisabled();
});

test('an edit made while the server is away is saved when it is back', async ({ page, app }) => {
  const { stored } = await openWorkbench(app);
  await expect(field(page, 'Table name')).toBeVisible();
  await app.stop();
  await field(page, 'Table name').fill('kept');
  await expect(page.getByRole('alert').first()).toContainText('Platework is not answering');
  await app.start();
  await expect(page.getByText('All changes saved')).toBeVisible();
  expect((await stored())[3].args_parallel.output_table).toBe('kept');
});

test("a refused name shows the server's reason beside its field", async ({ page, app }) => {
  await app.open('/');
  const name = page.getByLabel('Project name');
  await name.fill('a/b');
  await name.press('Enter');
  await expect(name).toHaveAccessibleDescription(/Use only the letters/);
  await expect(name).toHaveValue('a/b');
});

test('"Open my images" starts a workflow on a folder, and deleting asks first', async ({
  page,
  app
}) => {
  const source = await writeAcquisition(join(app.folder, 'Müller <1>'));
  await app.open('/');
  await page.getByRole('link', { name: 'Open my images' }).click();
  await button(page, app.folder).click();
  await button(page, 'Müller <1>').click();
  await expectAccessible(page);
  await button(page, 'Analyse this folder').click();
  await expect(page.getByLabel('Folder or file', { exact: true })).toHaveValue(source);

  await page.getByRole('link', { name: 'Platework' }).click();
  await button(page, 'Delete Muller _1_').click();
  await page.keyboard.press('Escape');
  await button(page, 'Delete Muller _1_').click();
  await button(page, 'Delete').click();
  await expect(page.getByRole('heading', { name: 'From microscope files' })).toBeVisible();
});

test('without the token there is only the sign-in form', async ({ page, app }) => {
  await page.goto(`${app.origin}/projects/7?token=wrong`);
  await expect(page.getByRole('alert')).toContainText('That link is not valid');
  await expectAccessible(page);
  await page.getByLabel('Link or token').fill(app.link);
  await button(page, 'Sign in').click();
  await expect(page.getByRole('alert')).toContainText('The project was not found');
});
