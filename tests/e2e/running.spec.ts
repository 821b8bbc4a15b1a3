import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { button, expect, expectAccessible, field, link, step, test } from './fixtures';
import { openWorkbench } from './workbench';

test('some wells are run, failed images are retried, and the jobs page remembers', async ({
  page,
  app
}) => {
  const { api, ids } = await openWorkbench(app);
  const counts = page.getByRole('list', { name: 'Images for each step' }).locator('.count');
  await step(page, 'Convert images').click();
  await expect(field(page, 'Folder or file')).toBeVisible();
  await button(page, 'More for this step').click();
  await button(page, 'Run only this step').click();
  await expect(step(page, 'Convert images')).toContainText('Done, 2 images');

  await link(page, 'Run part…').click();
  await page.getByLabel('From step').selectOption('3. Segment nuclei');
  await expect(page.getByText('Step 3 would get no images')).toBeVisible();
  await page.getByLabel('From step').selectOption('2. Project along Z');
  await button(page, 'Well B02').dragTo(button(page, 'Well B03'));
  await expect(counts).toHaveText(['Skipped', '2 images', '2 images', '2 images']);
  await button(page, 'Well B02').click();
  await expect(counts).toHaveText(['Skipped', '1 image', '1 image', '1 image']);
  await expectAccessible(page);
  await button(page, 'Run steps 2 to 4 on 1 well').click();
  await expect(step(page, 'Measure objects')).toContainText('Done, 1 image');
  await expect(step(page, 'Project along Z')).toContainText('Done, 1 of 2 images');

  const { zarr_dir } = await api.getDataset({ ...ids, dataset_id: 1 });
  const level = join(zarr_dir, 'small.zarr/B/02/0/0');
  renameSync(level, `${level}.away`);
  await step(page, 'Project along Z').click();
  await button(page, 'Continue from this step').click();
  await expect(step(page, 'Project along Z')).toContainText('Failed on 1 of 2 images');
  await link(page, 'Results').click();
  await button(page, 'Failed 1').click();
  await page.getByRole('link', { name: 'Well B02 Failed' }).click();
  await expect(field(page, 'Log')).toHaveValue(/ERROR/);
  await page.reload();
  await expect(page.getByLabel('Log to show').locator(':checked')).toContainText('Well B02');
  await expect(link(page, 'Results')).toHaveAttribute('aria-current', 'page');
  await expectAccessible(page);

  renameSync(`${level}.away`, level);
  await button(page, 'Retry 1 failed image').click();
  await expect(step(page, 'Project along Z')).toContainText('Done, 2 images, 1 in the last run');
  await link(page, 'Settings').click();
  await field(page, 'Method').selectOption('sum');

  await link(page, 'Jobs').click();
  await expect(page.getByRole('heading', { name: '4 jobs' })).toBeVisible();
  await page.getByLabel('Filter by status').selectOption('Failed');
  await expectAccessible(page);
  await page.getByRole('link', { name: /^Job \d/ }).click();
  await expect(page.getByRole('alert')).toContainText(
    /Step 2, Project along Z, failed\.\s+Well B02: /
  );
  await expect(page.getByRole('region', { name: 'Project along Z' })).toContainText(
    /Method\s*maximum/
  );
  await expectAccessible(page);

  // Fractal has no route for a job's runs, so there they are found by their times.
  await page.route('**/capabilities/', (route) =>
    route.fulfill({ status: 404, json: { detail: 'Not Found' } })
  );
  await app.open('/jobs/2');
  await expect(page.getByRole('heading', { level: 3 })).toHaveText([
    '2. Project along Z',
    '3. Segment nuclei',
    '4. Measure objects'
  ]);
  await expect(page.getByText('Only well B03')).toBeVisible();
});

test('a step says when only some images have its settings, or the steps before it have changed', async ({
  page,
  app
}) => {
  await openWorkbench(app);
  await button(page, 'Run').click();
  await expect(page.getByText('Done, 2 images')).toHaveCount(4);
  await step(page, 'Segment nuclei').click();
  await field(page, 'Sensitivity').fill('0.9');
  await link(page, 'Run part…').click();
  await page.getByLabel('From step').selectOption('3. Segment nuclei');
  await button(page, 'Well B02').click();
  await button(page, 'Run steps 3 to 4 on 1 well').click();
  await expect(step(page, 'Segment nuclei')).toContainText(
    '1 of 2 images done with these settings'
  );
  await expect(step(page, 'Measure objects')).toContainText('1 in the last run');
  await step(page, 'Measure objects').press('Alt+ArrowUp');
  await expect(step(page, 'Measure objects')).toContainText('Earlier steps have changed');
});

test('a failure does not take the keys from someone who is typing', async ({ page, app }) => {
  await openWorkbench(app, { channel: { label: 'Nothing' } });
  await expect(step(page, 'Segment nuclei')).toContainText('1 mistake to mend');
  await button(page, 'Run').click();
  await button(page, 'Run anyway').click();
  await step(page, 'Measure objects').click();
  await field(page, 'Table name').fill('still');
  await expect(step(page, 'Segment nuclei')).toContainText('Failed');
  await expect(button(page, 'Run')).toBeVisible();
  await page.keyboard.type(' here ');
  await page.keyboard.press('Tab');
  await expect(field(page, 'Table name')).toHaveValue('still here');
});
