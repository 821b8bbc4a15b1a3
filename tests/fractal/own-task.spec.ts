import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, expect, field, link, step, test } from '../e2e/fixtures';
import { openWorkbench } from '../e2e/workbench';
import { projectRoot } from '../support/shared';

test('the task in the manual is added, filled in and run as its page says', async ({
  page,
  app
}) => {
  const manual = readFileSync(join(projectRoot, 'docs/writing-a-task.md'), 'utf8');
  const [program, schema] = ['python', 'json'].map((language) => {
    const file = join(app.folder, `brightness.${language}`);
    writeFileSync(file, manual.split(`\`\`\`${language}\n`)[1].split('```')[0]);
    return file;
  });
  const { api, ids } = await openWorkbench(app);
  const workbench = page.url();
  await app.open('/tasks');
  await link(page, 'One command').click();
  await field(page, 'Task name').fill('Brightness');
  await field(page, 'Command').fill(`${join(projectRoot, '.cache/core/bin/python')} ${program}`);
  await page.getByLabel('JSON Schema').setInputFiles(schema);
  await button(page, 'Add').click();
  await expect(page.getByText('Added “Brightness”.')).toBeVisible();

  await page.goto(`${workbench}&step=add`);
  await page.getByRole('searchbox').fill('Brightness');
  await page.getByRole('button', { name: /^Brightness/ }).click();
  await field(page, 'Channel, from 0').fill('2');
  await button(page, 'Run').click();
  await expect(step(page, 'Brightness')).toContainText('Failed', { timeout: 120_000 });
  await expect(page.getByRole('alert')).toContainText('The image has only 2 channels.');
  await field(page, 'Channel, from 0').fill('1');
  await button(page, 'Continue from this step').click();
  await expect(step(page, 'Brightness')).toContainText('Done, 2 images');
  // Three discs of radius 11 and height 600 on a ground of 100, of which a projection keeps the brighter noise.
  const { attributes } = await api.queryImages({ ...ids, dataset_id: 1, body: {} });
  expect(Math.abs(attributes.brightness[0] - 143)).toBeLessThanOrEqual(2);
});
