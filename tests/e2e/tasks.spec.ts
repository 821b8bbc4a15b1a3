import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/shared';
import {
  button,
  chooseFile,
  downloadedJson,
  expect,
  expectAccessible,
  field,
  link,
  step,
  test
} from './fixtures';
import { openWorkbench } from './workbench';

const SCRIPTED = join(projectRoot, 'tests/support/scripted-tasks/task.js');

async function addStep(page, words) {
  await step(page, 'Add step').click();
  await field(page, 'Search the tasks').fill(words);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: words })).toBeVisible();
}

test('a command and an OME module become steps, run, and can be switched off', async ({
  page,
  app
}) => {
  await openWorkbench(app);
  const workbench = page.url();
  await app.open('/tasks?add=command');
  await field(page, 'Task name').fill('Own program');
  await field(page, 'Command').fill(`"${process.execPath}" "${SCRIPTED}`);
  await button(page, 'Add').click();
  await expect(field(page, 'Command')).toHaveAccessibleDescription('A quote is not closed.');
  await expectAccessible(page);
  await field(page, 'Command').fill(`"${process.execPath}" "${SCRIPTED}"`);
  await button(page, 'Add').click();
  await expect(page.getByText('Added “Own program”')).toBeVisible();

  const program = join(app.folder, 'find $(spots)');
  writeFileSync(program, '#!/bin/sh\ncat "$2"\n');
  chmodSync(program, 0o755);
  const xml = readFileSync(join(projectRoot, 'tests/support/module-library.xml'), 'utf8').replace(
    '/opt/my tools/spots',
    () => program
  );
  await link(page, 'OME modules').click();
  await field(page, 'XML file').setInputFiles({
    name: 'a.xml',
    mimeType: 'text/xml',
    buffer: Buffer.from(xml)
  });
  await expect(page.getByText('Instructions ignored')).toHaveCount(1);
  await expectAccessible(page);
  await button(page, 'Add').click();
  await expect(page.getByText('Added 2 tasks')).toBeVisible();

  await page.goto(workbench);
  await addStep(page, 'Own program');
  await addStep(page, 'Find spots');
  await field(page, 'Threshold method').selectOption("Otsu's method");
  await field(page, 'Plane 1').fill('3');
  await button(page, 'Run').click();
  await expect(page.getByText('Done, 2 images')).toHaveCount(6);
  await link(page, 'Results').click();
  await page.getByRole('link', { name: 'Well B02 Done' }).click();
  await expect(field(page, 'Log')).toHaveValue(/"Threshold method": "01",\s+"Planes": \[\s+"3"/);

  await app.open('/tasks');
  const row = page.getByRole('listitem', { name: 'Own program 1' });
  await button(row, 'Remove Own program 1').click();
  await button(row, 'Remove').click();
  await expect(row.getByRole('alert')).toContainText('has steps in "Small plate"');
  await button(row, 'Switch off').click();
  await expect(button(row, 'Switch on')).toBeVisible();
  await expectAccessible(page);
  await page.goto(workbench);
  await button(page, 'Run').click();
  await expect(page.getByRole('alert')).toContainText('Own program 1, which is switched off');
});

test('adding a chained task offers the rest of its chain', async ({ page, app }) => {
  const names = ['Calculate', 'Agree', 'Apply'];
  const manifest = {
    manifest_version: '2',
    task_list: names.map((name) => ({ name, executable_parallel: 'a' })),
    platework: { chains: [names] }
  };
  const { stored } = await openWorkbench(app, {
    prepare: (api) =>
      api.collectCustom({
        body: {
          manifest,
          label: 'rounds',
          version: '1',
          python_interpreter: process.execPath,
          package_root: projectRoot
        }
      })
  });
  await addStep(page, 'Calculate');
  await expect(page.getByText('Usually followed by “Agree”, then “Apply”.')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Add them').click();
  await expect
    .poll(async () => (await stored()).slice(4).map(({ task }) => task.name))
    .toEqual(names);
  await expect(page.getByText('Usually followed')).toHaveCount(0);
});

test('an image list travels as a file', async ({ page, app }) => {
  const { api, ids } = await openWorkbench(app);
  const { zarr_dir } = await api.getDataset({ ...ids, dataset_id: 1 });
  await api.addImage({
    ...ids,
    dataset_id: 1,
    body: { zarr_url: `${zarr_dir}/a.zarr`, attributes: { dose: 0 } }
  });
  await app.open('/projects/1/datasets/1');
  const file = await downloadedJson(page, 'Export image list');
  await link(page, 'Test').click();
  await chooseFile(page, 'Import dataset', ['d.json', JSON.stringify({ ...file, name: 'Copy' })]);
  await page.getByRole('link', { name: 'Copy /' }).click();
  await expect(page.getByRole('row', { name: 'a.zarr 0' })).toBeVisible();
});
