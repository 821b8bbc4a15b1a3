import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { diskStore } from '../../src/lib/disk/disk-store';
import { Image } from '../../src/lib/ngff/image';
import { readTable } from '../../src/lib/ngff/tables/read-table';
import { button, chooseFile, expect, expectAccessible, field, step } from '../e2e/fixtures';
import { capture, imageUnder, isMidPixel, middlePoints, zoomIn } from '../e2e/screen';
import { previewedCount, previewOf } from '../e2e/tuning-path';
import { shared, sharedIsMissing } from '../support/shared';
import { onEngine as test } from './fixtures';
import { tinyManifest, wheel } from './package-index';
import { prepared, until } from './programs';

async function setUp(app) {
  const api = createClient(app.fetch);
  const { id: project_id } = await api.createProject({ body: { name: 'Python' } });
  const { id: dataset_id, zarr_dir } = await api.createDataset({
    project_id,
    body: { name: 'Plate' }
  });
  const ended = ({ id }) =>
    until(() => api.getActivity({ activity_id: id }).then((each) => each.timestamp_ended && each));
  const folders = () => readdirSync(join(app.folder, 'home/packages'));
  return { api, ended, folders, zarr_dir, place: { project_id, dataset_id } };
}

test('importing a workflow installs fractal-tasks-core, whose steps follow a built-in one', async ({
  page,
  app
}) => {
  test.skip(sharedIsMissing, 'It needs the cardio acquisition in ../shared.');
  const { zarr_dir } = await setUp(app);
  const core = (name, settings) => ({
    task: { pkg_name: 'fractal-tasks-core', version: '2.0.2', name },
    ...settings
  });
  const [convert] = JSON.parse(readFileSync(shared('cardio-workflow.json'), 'utf8')).task_list;
  const task_list = [
    convert,
    core('Project Image (HCS Plate)'),
    core('Threshold Segmentation', {
      args_parallel: { channel: { mode: 'label', identifier: 'DAPI' }, output_label_name: 'nuclei' }
    }),
    core('Measure Features', {
      args_parallel: { input_label_name: 'nuclei', output_table_name: 'features' }
    })
  ];
  await app.open('/projects/1');
  await chooseFile(page, 'Import workflow', [
    'mixed.json',
    JSON.stringify({ name: 'Mixed', task_list })
  ]);
  await button(page, 'Install fractal-tasks-core 2.0.2 from PyPI').click();
  await expect(page.getByLabel('Log of Install')).toHaveValue(/\$ uv venv/);
  await expectAccessible(page);
  await expect(page.getByRole('heading', { name: 'Ready to import' })).toBeVisible({
    timeout: 240_000
  });
  await button(page, 'Import').click();
  await step(page, 'Threshold Segmentation').click();
  await expect(page.getByRole('heading', { name: 'Threshold Segmentation' })).toBeVisible();
  await page.getByRole('switch', { name: 'Preview' }).check();
  await field(page, 'Field to preview').selectOption('Whole well');
  await button(page, 'Run the preview').click();
  await expect(page.getByLabel('Log of the preview')).toHaveValue(/\w/, { timeout: 120_000 });
  await expect(previewOf(page).getByRole('status')).toContainText('nuclei', { timeout: 120_000 });
  const previewed = await previewedCount(page);
  await page.getByRole('switch', { name: 'Preview' }).uncheck();
  await step(page, 'Measure Features').click();
  await button(page, 'Run').click();
  await expect(step(page, 'Measure Features')).toContainText('Done, 1 image', { timeout: 240_000 });

  const image = await Image.open(diskStore(join(zarr_dir, 'cardio_mip.zarr/B/03/0')));
  const { data: ids, width, height } = await (await image.label('nuclei')).finest.readPlane();
  const table = await readTable(await image.table('features'));
  expect([new Set(ids).size - 1, table.index.values.length]).toEqual([previewed, previewed]);
  expect(table.index.values.length).toBeGreaterThan(500);

  await button(page, 'Hide DAPI').click();
  await button(page, 'Fill nuclei').click();
  await zoomIn(page, 5);
  const [colorAt, { at }] = [await capture(page), await imageUnder(page, { width, height }, 32)];
  const points = (await middlePoints(page, 2)).filter((point) => isMidPixel(at(...point)));
  const isLabelled = ([x, y]) => ids[Math.floor(y) * width + Math.floor(x)] > 0;
  expect(points.filter((point) => isLabelled(at(...point))).length).toBeGreaterThan(100);
  expect(
    points.filter((point) => isLabelled(at(...point)) !== Math.max(...colorAt(...point)) > 0)
  ).toEqual([]);
});

for (const installer of ['uv', 'pip']) {
  test.describe(`with ${installer}`, () => {
    test.use({ hasUv: installer === 'uv' });

    test('a package gets its extras and pins, and the same versions when it is switched on again', async ({
      app,
      index
    }) => {
      const { api, ended, folders, place } = await setUp(app);
      const offer = (...call) => index.wheels.set(...wheel(...call));
      index.wheels.clear();
      for (const name of ['tiny-base', 'tiny-extra', 'tiny-free'])
        for (const version of ['1.0', '2.0']) offer(name, version);
      for (const version of ['0.9', '0.10'])
        offer('tiny-tasks', version, {
          manifest: tinyManifest(),
          requires: ['tiny-base', 'tiny-free', 'tiny-extra; extra == "more"']
        });

      const body = {
        package: 'Tiny_Tasks',
        package_extras: 'more',
        pinned_package_versions_pre: '{"tiny-base": "1.0"}',
        pinned_package_versions_post: '{"tiny-extra": "1.0"}'
      };
      const collected = await ended(await api.collectPip({ body }));
      expect(collected).toMatchObject({
        status: 'OK',
        pkg_name: 'tiny-tasks',
        version: '0.10',
        log: expect.stringContaining(installer === 'uv' ? '$ uv pip install' : '-m pip install')
      });
      const group = await api.getTaskGroup({ group_id: collected.taskgroupv2_id });
      const { id: workflow_id } = await api.createWorkflow({ ...place, body: { name: 'Tiny' } });
      const ids = { ...place, workflow_id, group_id: group.id };
      await api.addSteps({ ...ids, body: [{ task_id: group.task_list[0].id }] });
      async function versionsInUse() {
        const { working_dir } = await api.submitJob({ ...ids, body: {} });
        await until(async () => (await api.getLatestJob(ids)).status === 'done');
        return JSON.parse(
          readFileSync(join(working_dir, '0_say_versions/non_par--log.txt'), 'utf8')
        );
      }
      const expected = {
        'tiny-base': '1.0',
        'tiny-extra': '1.0',
        'tiny-free': '2.0',
        'tiny-tasks': '0.10'
      };
      expect(await versionsInUse()).toEqual(expected);

      await ended(await api.deactivateTaskGroup(ids));
      expect(existsSync(group.venv_path)).toBe(false);
      offer('tiny-free', '3.0');
      expect((await ended(await api.reactivateTaskGroup(ids))).status).toBe('OK');
      expect(await versionsInUse()).toEqual(expected);

      await api.deleteWorkflow(ids);
      await ended(await api.deleteTaskGroup(ids));
      expect(folders()).toEqual([]);
    });
  });
}

test('a failed install says why and leaves nothing behind, also after a crash', async ({
  page,
  app,
  index
}) => {
  const { api, ended, folders } = await setUp(app);
  const upload = (...call) => ({ file: new File([wheel(...call)[1]], wheel(...call)[0]) });
  for (const [body, cause] of [
    [{ package: 'tiny-nothing' }, /tiny-nothing was not found/],
    [{ package: 'tiny-nothing', python_version: '3.99' }, /3\.99/],
    [upload('tiny-library', '1.0'), /is not a package of Fractal tasks/],
    [
      upload('tiny-old', '1.0', { manifest: tinyManifest({ manifest_version: '1' }) }),
      /has format 1, whose tasks/
    ],
    [
      upload('tiny-new', '1.0', { manifest: tinyManifest({ platework: { requires: '99.1' } }) }),
      /needs Platework 99\.1 or later/
    ],
    [{ file: new File(['no zip'], 'tiny_broken-1.0-py3-none-any.whl') }, /tiny.broken/]
  ]) {
    const { status, log } = await ended(await api.collectPip({ body }));
    expect([status, log.split('\nFAILED: ')[1]]).toEqual(['failed', expect.stringMatching(cause)]);
  }
  await app.open('/tasks');
  await expect(page.getByRole('alert').nth(2)).toContainText('has format 1');
  await field(page, 'Package').fill('--index-url=x');
  await button(page, 'Install').click();
  await expect(field(page, 'Package')).toHaveAccessibleDescription(/Type only the name/);
  await expectAccessible(page);

  index.wheels.set(...wheel('tiny-slow', '1.0', { manifest: tinyManifest() }));
  const started = await api.collectPip({ body: { package: 'tiny-slow' } });
  await until(() => folders().length > 0);
  await app.stop('SIGKILL');
  await app.start();
  expect(await ended(started)).toMatchObject({
    status: 'failed',
    log: expect.stringContaining('shut down')
  });
  expect([folders(), (await api.listTaskGroups()).map(([name]) => name)]).toEqual([
    [],
    ['platework']
  ]);
});

test("an existing environment's package is found by its name", async ({ page, app }) => {
  const { api } = await setUp(app);
  writeFileSync(join(app.folder, 'manifest.json'), JSON.stringify(tinyManifest()));
  await app.open('/tasks?add=environment');
  await expect(page.getByText('can break workflows')).toBeVisible();
  await field(page, 'Python of the environment').fill(`"${prepared('bin/python')}"`);
  await field(page, 'Manifest').setInputFiles(join(app.folder, 'manifest.json'));
  await field(page, 'Version').fill('1');
  await field(page, 'Package name or folder').fill('not-there');
  await button(page, 'Add').click();
  await expect(field(page, 'Package name or folder')).toHaveAccessibleDescription(
    /has no package "not-there"/
  );
  await expectAccessible(page);
  await field(page, 'Package name or folder').fill('fractal-client');
  await button(page, 'Add').click();
  await expect(page.getByRole('listitem', { name: 'fractal-client 1' })).toContainText(
    'Say versions'
  );
  const { command_non_parallel } = await api.getTask({
    task_id: (await api.listTasks()).at(-1).id
  });
  expect(command_non_parallel).toMatch(/bin\/python \S+site-packages\/fractal_client\/task\.py$/);
});
