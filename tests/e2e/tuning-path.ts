import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { diskStore } from '../../src/lib/disk/disk-store';
import { Image } from '../../src/lib/ngff/image';
import { provenanceOf } from '../../src/lib/ngff/provenance';
import { readTable } from '../../src/lib/ngff/tables/read-table';
import { cardioFolder, shared, sharedIsMissing } from '../support/shared';
import { button, expect, expectAccessible, field, step, test } from './fixtures';

export const previewOf = (page) => page.getByRole('group', { name: 'Preview', exact: true });

/** The count under which the preview has come to rest. */
export async function previewedCount(page) {
  await expect(previewOf(page)).toHaveAttribute('aria-busy', 'false', { timeout: 60_000 });
  return Number((await previewOf(page).getByRole('status').textContent()).replace(/\D/g, ''));
}

/** The image is grey, so these belong to outlines or measurements. */
const coloredPixels = (page) =>
  previewOf(page)
    .locator('canvas')
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 30).length;
    });

/** The cardio workflow on its raw folder, at "Segment nuclei". Nothing has run. */
export async function openCardio(page, app) {
  test.skip(sharedIsMissing, 'It needs the cardio acquisition in ../shared.');
  const api = createClient(app.fetch);
  const { id: project_id } = await api.createProject({ body: { name: 'Heart' } });
  const { zarr_dir } = await api.createDataset({ project_id, body: { name: 'Day 14' } });
  const body = JSON.parse(readFileSync(shared('cardio-workflow.json'), 'utf8'));
  const [[, [{ version }]]] = (await api.listTaskGroups()).filter(([name]) => name === 'platework');
  for (const { task } of body.task_list) task.version = version;
  body.task_list[0].args_non_parallel.sources[0].path = cardioFolder;
  const { id } = await api.importWorkflow({ project_id, body });
  await app.open(`/workbench?project=${project_id}&workflow=${id}`);
  await step(page, 'Segment nuclei').click();
  await expect(page.getByRole('heading', { name: 'Segment nuclei' })).toBeVisible();
  return { api, zarr_dir, project_id };
}

/** It runs on the engine, and in front of a real fractal-server. */
export async function tuningPath({ page, app }) {
  const { api, zarr_dir, project_id } = await openCardio(page, app);
  const sensitivity = field(page, 'Sensitivity').first();
  let count;

  await test.step('outlines follow a setting, straight from the raw folder', async () => {
    await page.getByRole('switch', { name: 'Preview' }).check();
    count = await previewedCount(page);
    expect([count > 700, (await coloredPixels(page)) > 10_000]).toEqual([true, true]);
    await expectAccessible(page);

    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route('**/previews', (route) => held.then(() => route.continue()), { times: 1 });
    await sensitivity.fill('0.05');
    await expect(previewOf(page).getByRole('status')).toBeEmpty();
    await expect.poll(() => coloredPixels(page)).toBe(0);
    release();
    expect(await previewedCount(page)).toBeLessThan(count - 20);
  });

  await test.step('a mistake shows beside the form', async () => {
    await field(page, 'Channel').fill('DAPY');
    await expect(page.getByRole('alert')).toContainText('The preview failed');
    await expect(field(page, 'Channel')).toHaveAccessibleDescription(/Did you mean "DAPI"/);
    await field(page, 'Channel').fill('DAPI');
    await expect(page.getByRole('alert')).toHaveCount(0);
  });

  await test.step('sweep the setting, and adopt a value', async () => {
    await button(page, 'Sweep a setting').click();
    await field(page, 'Values to try').fill('0,2; 0,7');
    await field(page, 'Values to try').press('Enter');
    await expect(button(page, 'Use 0.7')).toContainText('nuclei', { timeout: 60_000 });
    await expectAccessible(page);
    await button(page, 'Use 0.7').click();
    await expect(sensitivity).toHaveValue('0.7');
    await expect(button(page, 'Use 0.7')).toContainText(`${await previewedCount(page)} nuclei`);
    await button(page, 'Close the sweep').click();
  });

  await test.step('pin a field, and see it beside the whole well', async () => {
    const pinned = await previewedCount(page);
    await button(page, 'Pin this field').click();
    await field(page, 'Field to preview').selectOption('Whole well');
    count = await previewedCount(page);
    await expect(page.getByRole('group', { name: 'B03, field 1' })).toContainText(
      `${pinned} nuclei`
    );
    expect(count).toBeGreaterThan(1.8 * pinned);
  });

  await test.step('measurements show as colours and a histogram', async () => {
    await step(page, 'Measure objects').click();
    await expect(page.getByRole('img', { name: 'Histogram of area' })).toBeVisible({
      timeout: 60_000
    });
    await expect(page.getByText(`${count.toLocaleString('en')} objects, median`)).toBeVisible();
    await expectAccessible(page);
    expect([
      existsSync(join(zarr_dir, 'cardio.zarr')),
      await api.listProjectJobs({ project_id })
    ]).toEqual([false, []]);
  });

  await test.step('the run gives what the preview showed', async () => {
    await button(page, 'Run').click();
    await expect(step(page, 'Measure objects')).toContainText('Done, 1 image', { timeout: 90_000 });
    const image = await Image.open(diskStore(join(zarr_dir, 'cardio_mip.zarr/B/03/0')));
    expect((await readTable(await image.table('nuclei_features'))).index.values).toHaveLength(
      count
    );
    expect(provenanceOf((await image.label('nuclei')).group).arguments.sensitivity).toBe(0.7);
    await expect(button(page, 'Measurements')).toBeVisible();
    await page.getByRole('switch', { name: 'Preview' }).check();
    await step(page, 'Segment nuclei').click();
    expect(await previewedCount(page)).toBe(count);
    await sensitivity.fill('0.6');
    await expect(step(page, 'Segment nuclei')).toContainText('Changed since it ran');
  });
}
