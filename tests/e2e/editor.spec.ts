import { join } from 'node:path';
import { writeAcquisition } from '../support/acquisition';
import { install, packageNamed } from '../support/manifests';
import { shared, sharedIsMissing } from '../support/shared';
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

const more = (page) => button(page, 'More for this step').click();

test('steps are inserted, dragged, moved by key, copied and named, and all of it is undone and redone', async ({
  page,
  app
}) => {
  const { stored, api, ids } = await openWorkbench(app, {
    prepare: (api, { project_id }) => api.createDataset({ project_id, body: { name: 'Other' } })
  });
  const expectSteps = (initials) =>
    expect
      .poll(async () => (await stored()).map(({ alias, task }) => (alias ?? task.name)[0]).join(''))
      .toBe(initials);
  const states = ['CPSM', 'CMPSM', 'MCPSM', 'MPSCM', 'MPSCCM', 'MPSCXM'];

  await link(page, 'Insert as step 2').click();
  await expectAccessible(page);
  await page.getByLabel('Filter by category').selectOption('Measurement');
  await expect(page.getByRole('list', { name: 'Tasks' }).getByRole('listitem')).toHaveCount(2);
  await button(page, 'Measure objects').click();
  await expectSteps(states[1]);
  await expect(step(page, 'Measure objects')).toHaveCount(2);
  await step(page, 'Measure objects').first().press('Alt+ArrowUp');
  await expectSteps(states[2]);
  await expect(step(page, 'Measure objects').first()).toBeFocused();
  await step(page, 'Convert images').dragTo(step(page, 'Segment nuclei'), {
    targetPosition: { x: 60, y: 50 }
  });
  await expectSteps(states[3]);
  await step(page, 'Convert images').click();
  await expect(field(page, 'Folder or file')).toBeVisible();
  await more(page);
  await expectAccessible(page);
  await button(page, 'Duplicate').click();
  await expect(page.getByRole('heading', { name: 'Convert images (copy)' })).toBeVisible();
  await more(page);
  await button(page, 'Rename or describe').click();
  await expect(field(page, 'Step name')).toBeFocused();
  await field(page, 'Step name').fill('X <b>');
  await expectSteps(states[5]);
  await expectAccessible(page);

  await page.getByLabel('Dataset').selectOption('Plate');
  await expect(page).toHaveURL(/dataset=1/);
  for (const state of states.toReversed().slice(1))
    await button(page, 'Undo')
      .click()
      .then(() => expectSteps(state));
  for (const state of states.slice(1))
    await page.keyboard.press('Control+Shift+Z').then(() => expectSteps(state));
  expect((await api.getWorkflow(ids)).task_list[4].args_non_parallel.sources).toHaveLength(1);
});

for (const guardsSaves of [true, false]) {
  test(`two tabs merge their edits, and ask where they clash${guardsSaves ? '' : ', on a backend without guarded saves'}`, async ({
    page,
    context,
    app
  }) => {
    if (!guardsSaves) {
      await context.route('**/capabilities/', (route) =>
        route.fulfill({ status: 404, json: { detail: 'Not Found' } })
      );
      await context.route(/expected=/, (route) =>
        route.continue({ url: route.request().url().split('?')[0] })
      );
    }
    const { stored } = await openWorkbench(app);
    const args = async () => (await stored())[2].args_parallel;
    await step(page, 'Segment nuclei').click();
    await expect(field(page, 'Splitting')).toBeVisible();
    const other = await context.newPage();
    await other.goto(page.url());
    await field(other, 'Splitting').fill('0.9');
    await expect.poll(args).toMatchObject({ splitting: 0.9 });

    await field(page, 'Sensitivity').fill('0.1');
    await expect.poll(args).toMatchObject({ splitting: 0.9, sensitivity: 0.1 });
    await expect(field(page, 'Splitting')).toHaveValue('0.9');

    await field(other, 'Sensitivity').fill('0.7');
    await expect(other.getByText('0.7 here, 0.1 in the other tab')).toBeVisible();
    await expectAccessible(other);
    expect((await args()).sensitivity).toBe(0.1);
    await button(other, guardsSaves ? 'Keep mine' : "Take the other tab's").click();
    await expect(other.getByRole('alert')).toHaveCount(0);
    await expect(field(other, 'Sensitivity')).toHaveValue(guardsSaves ? '0.7' : '0.1');
    await expect.poll(args).toMatchObject({ splitting: 0.9, sensitivity: guardsSaves ? 0.7 : 0.1 });
  });
}

test('an expired sign-in keeps what was typed, and a refusal lands on its field', async ({
  page,
  context,
  app
}) => {
  const { stored } = await openWorkbench(app);
  await expect(field(page, 'Table name')).toBeVisible();
  await context.clearCookies();
  await field(page, 'Table name').fill('kept');
  await field(page, 'Link or token').fill(app.link);
  await expectAccessible(page);
  await button(page, 'Sign in').click();
  await expect(page.getByText('All changes saved')).toBeVisible();
  await expect(field(page, 'Link or token')).toHaveCount(0);
  expect((await stored())[3].args_parallel.output_table).toBe('kept');

  const detail = [{ loc: ['body', 'args_parallel', 'overwrite', 'bool'], msg: 'Not here.' }];
  await page.route(/wftask/, (route) => route.fulfill({ status: 422, json: { detail } }), {
    times: 1
  });
  await field(page, 'Table name').fill('again');
  await expect(field(page, 'Replace earlier results')).toHaveAccessibleDescription(/^Not here\./);
  await button(page, 'Not saved. Try again').click();
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('resources and type filters have controls of their own', async ({ page, app }) => {
  const { stored } = await openWorkbench(app);
  await link(page, 'Resources').click();
  await field(page, 'CPUs').fill('8');
  await field(page, 'Memory').fill('1,5');
  await field(page, 'GPU').check();
  await field(page, 'Time limit').fill('2:30');
  await link(page, 'Images').click();
  await page.getByLabel('2D or 3D').selectOption('3D');
  await expect(
    page.getByRole('list', { name: 'Images for each step' }).getByRole('listitem').last()
  ).toContainText('Takes: 3D');
  await expectAccessible(page);
  await button(page, 'Run').click();
  await expect(page.getByRole('alert').first()).toContainText(
    'Time limit: Type a time with its unit'
  );
  await field(page, 'Time limit').fill('2 h 30 min');
  await expectAccessible(page);
  await expect
    .poll(async () => (await stored())[3])
    .toMatchObject({
      meta_parallel: { cpus_per_task: 8, mem: 1500, needs_gpu: true, time: '02:30:00' },
      type_filters: { is_3D: true }
    });
});

test('settings travel as a file, and those of another task are shown', async ({ page, app }) => {
  const { stored } = await openWorkbench(app);
  await step(page, 'Segment nuclei').click();
  await field(page, 'Typical diameter').fill('9');
  await more(page);
  const exported = await downloadedJson(page, 'Export settings');
  expect(exported).toMatchObject({
    args_non_parallel: null,
    args_parallel: { diameter: 9, splitting: 0.5 }
  });

  await step(page, 'Project along Z').click();
  await expect(field(page, 'Method')).toBeVisible();
  await more(page);
  await chooseFile(page, 'Import settings', ['a.json', '{\n "method": mean\n}']);
  await expect(page.getByRole('alert')).toContainText(
    'a.json is not valid JSON at line 2, column 12'
  );
  await more(page);
  const text = '\uFEFF{\r\n "zarr_url": "/a", "method": "mean", "diameter": 9\r\n}';
  await chooseFile(page, 'Import settings', ['a.json', Buffer.from(text, 'utf16le')]);
  await expect(page.getByText('diameter = 9')).toContainText('This task has no such setting');
  await expect(step(page, 'Project along Z')).toContainText('Needs your input');
  await button(page, 'Remove diameter').click();
  await expect
    .poll(async () => (await stored())[1].args_parallel)
    .toEqual({ method: 'mean', level: 0, overwrite: true });
});

test('a workflow is shared as a file and as a template', async ({ page, app }) => {
  const { api, ids } = await openWorkbench(app);
  await link(page, 'Share').click();
  const file = await downloadedJson(page, 'Export workflow');
  expect(file.task_list[1].args_parallel).toEqual({ method: 'maximum', level: 0, overwrite: true });
  await field(page, 'Template name').fill(' ');
  await button(page, 'Save as template').click();
  await expect(field(page, 'Template name')).toHaveAccessibleDescription('Type a name.');
  await field(page, 'Template name').fill('Lab standard');
  for (const version of [1, 2]) {
    await button(page, 'Save as template').click();
    await expect(page.getByText(`Saved as version ${version}`)).toBeVisible();
  }
  await expectAccessible(page);

  await link(page, 'Test').click();
  const template = await downloadedJson(page, 'Export the template Lab standard');
  await chooseFile(page, 'import a template', [
    't.json',
    JSON.stringify({ ...template, name: 'Borrowed' })
  ]);
  await expect(button(page, 'Use Borrowed')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Use Borrowed').click();
  await expect(page.getByRole('heading', { name: 'Borrowed' })).toBeVisible();
  await link(page, 'Test').click();
  await chooseFile(page, 'Import workflow', ['w.json', JSON.stringify(file)]);
  await expect(page.getByRole('heading', { name: 'Small plate 2' })).toBeVisible();
  for (const workflow_id of [2, 3])
    expect((await api.exportWorkflow({ ...ids, workflow_id })).task_list).toEqual(file.task_list);
});

test('a missing version is chosen by the user, and an update shows what it changes', async ({
  page,
  app
}) => {
  test.skip(sharedIsMissing, 'It needs the workflows in ../shared.');
  const { api, ids } = await openWorkbench(app);
  for (const version of ['1.6.0', '2.0.2'])
    await install(api, packageNamed(`fractal-tasks-core-${version}`));
  await link(page, 'Test').click();
  await chooseFile(page, 'Import workflow', shared('data/workflows/fixture-server-issue2226.json'));
  await expect(page.getByText('fractal-tasks-core 1.4.2 is not installed')).toHaveCount(2);
  await button(page, 'Import').click();
  await expect(page.getByRole('alert')).toContainText('Choose what to do with 2 more steps');
  await expectAccessible(page);
  await field(page, 'Task for step 1').selectOption('Leave this step out');
  await field(page, 'Task for step 2').selectOption(
    'Project Image (HCS Plate), fractal-tasks-core 1.6.0'
  );
  await button(page, 'Import').click();

  const stored = async () => (await api.getWorkflow({ ...ids, workflow_id: 2 })).task_list;
  await field(page, 'Method').selectOption('minip');
  await link(page, 'About').click();
  await expect(page.getByRole('list', { name: 'What changes' })).toContainText(
    '"minip" is not one of the choices'
  );
  await expectAccessible(page);
  await button(page, 'Update to 2.0.2').click();
  await expect(step(page, 'Project Image')).toContainText('Needs your input');
  await expect.poll(stored).toMatchObject([{ task: { version: '2.0.2' } }]);
  await button(page, 'Undo').click();
  await expect
    .poll(stored)
    .toMatchObject([{ task: { version: '1.6.0' }, args_non_parallel: { method: 'minip' } }]);
  await expect(step(page, 'Project Image')).toContainText('Not run yet');
});

test('a workflow is built and run with the keyboard alone', async ({ page, app }) => {
  const source = await writeAcquisition(join(app.folder, 'raw'));
  const { keyboard } = page;
  async function tabTo(target, key = 'Tab') {
    await target.waitFor();
    for (
      let presses = 0;
      !(await target.evaluate((each) => each === document.activeElement));
      presses++
    ) {
      expect(presses).toBeLessThan(80);
      await keyboard.press(key);
    }
  }
  const enter = (target, text = '') => tabTo(target).then(() => keyboard.type(`${text}\n`));

  await app.open('/');
  await enter(field(page, 'Project name'), 'Keys');
  await enter(field(page, 'Dataset name'), 'Plate');
  await expect(page.getByRole('link', { name: 'Plate /' })).toBeVisible();
  await enter(field(page, 'Workflow name'), 'Count');
  await enter(field(page, 'Search the tasks'), 'convert');
  await enter(field(page, 'Folder or file'), source);
  for (const words of ['project', 'segment']) {
    await enter(step(page, 'Add step'));
    await expect(field(page, 'Search the tasks')).toBeFocused();
    await keyboard.type(`${words}\n`);
    await expect(page.getByRole('heading', { name: words })).toBeFocused();
  }
  await enter(field(page, 'Channel'), 'A01_C01');
  await enter(button(page, 'Run'));
  await expect(page.getByText('Done, 2 images')).toHaveCount(3);

  await tabTo(link(page, 'Run part…'), 'Shift+Tab');
  await keyboard.press('Enter');
  await tabTo(button(page, 'All wells'));
  for (const key of ['ArrowDown', 'ArrowRight', 'ArrowRight', 'Space']) await keyboard.press(key);
  await expect(button(page, 'Well B03')).toHaveAttribute('aria-pressed', 'true');
  await enter(button(page, 'Run steps 1 to 3 on 1 well'));
  await expect(step(page, 'Segment nuclei')).toContainText('1 in the last run');
});
