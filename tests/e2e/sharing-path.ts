import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { mainJob, workflowFile, writeAcquisition } from '../support/acquisition';
import { addScriptedTasks, PASSWORD } from '../support/site';
import { button, expect, expectAccessible, field, link, step } from './fixtures';

/** An administrator sets up a colleague and a cluster, and shares a project. `token` is the administrator's. */
export async function sharingPath({ page, app }, token) {
  const api = createClient((path, init) =>
    app.fetch(path, { ...init, headers: { ...init.headers, authorization: `Bearer ${token}` } })
  );
  const asAdministrator = (path) => page.goto(`${app.origin}${path}?token=${token}`);
  const tab = (name) =>
    page
      .getByRole('navigation', { name: 'Parts of the administration' })
      .getByRole('link', { name })
      .click();
  const [email, folder] = ['colleague@example.org', join(app.folder, 'colleague')];
  mkdirSync(folder);

  await asAdministrator('/admin/users');
  await link(page, 'Add user').click();
  await field(page, 'Email address').fill(email);
  await field(page, 'First password').fill(PASSWORD);
  await field(page, 'Folders').fill('not a path');
  await button(page, 'Add user').click();
  await expect(field(page, 'Folders')).toHaveAttribute('aria-invalid', 'true');
  await expectAccessible(page);
  await field(page, 'Folders').fill(`"${folder}"\n`);
  await button(page, 'Add user').click();
  await expect(page.getByRole('row', { name: email })).toContainText(folder);

  await tab('Groups');
  await field(page, 'Group name').fill('<b>Imaging</b>');
  await button(page, 'Create group').click();
  await field(page, 'Someone to add to <b>Imaging</b>').selectOption({ label: email });
  await button(page, 'Add to <b>Imaging</b>').click();
  await expect(page.getByRole('listitem', { name: '<b>Imaging</b>' })).toContainText('1 member');
  await expectAccessible(page);

  const [{ taskgroupv2_id: group_id }] = await addScriptedTasks(api, {}, 'limited');
  await tab('Packages');
  await field(page, 'Who may use limited 1.2.0').selectOption({ label: 'Only its author' });
  await expect.poll(async () => (await api.getTaskGroup({ group_id })).user_group_id).toBeNull();

  await tab('Resources');
  await page
    .getByRole('link', { name: /own machine/ })
    .first()
    .click();
  await page.getByLabel('Most images of a step at once').fill('2');
  await button(page, 'Save').click();
  await expect(page.getByText('Saved.')).toBeVisible();
  expect((await api.getResource({ resource_id: 1 })).jobs_runner_config).toMatchObject({
    parallel_tasks_per_job: 2
  });
  await tab('Profiles');
  await page.getByRole('region', { name: 'A new profile' }).getByLabel('Name').fill('Second');
  await button(page, 'Add profile').click();
  await button(page, 'Delete Second').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByRole('heading', { name: '1 profile' })).toBeVisible();

  const { id: project_id } = await api.createProject({ body: { name: 'Ours' } });
  await api.createDataset({ project_id, body: { name: 'Plate' } });
  const { version } = (await api.listTasks()).find(({ name }) => name === 'Convert images');
  const body = workflowFile(mainJob(await writeAcquisition(join(folder, 'raw'))).slice(0, 1));
  body.task_list[0].task.version = version;
  const { id: workflow_id } = await api.importWorkflow({ project_id, body });
  await asAdministrator(`/projects/${project_id}`);
  await field(page, 'Email address to invite').fill(email);
  await button(page, 'Invite').click();
  await expect(page.getByText('Invited', { exact: true })).toBeVisible();

  await page.context().clearCookies();
  await page.goto(app.origin);
  await page.getByLabel('Email address').fill(email);
  await page.getByLabel('Password').fill(PASSWORD);
  await button(page, 'Sign in').click();
  await button(page, 'Accept Ours').click();
  await page.getByRole('link', { name: /Ours.*Can view/ }).click();
  await expect(page.getByText('view it, but not change it')).toBeVisible();
  await page.getByRole('link', { name: /Small plate/ }).click();
  await expect(page.getByText('View only')).toBeVisible();
  await expect(page.getByLabel('Plate name')).toBeDisabled();
  await expect(button(page, 'Run')).toHaveCount(0);

  await api.updateGuest({ project_id, email, body: { permissions: 'rwx' } });
  await page.goto(`${app.origin}/workbench?project=${project_id}&workflow=${workflow_id}`);
  await button(page, 'Run').click();
  await expect(step(page, 'Convert images')).toContainText('Done');
  await page.goto(`${app.origin}/admin/users`);
  await expect(page.getByRole('alert')).toContainText('This page cannot be shown');

  await asAdministrator('/admin/jobs');
  await page
    .getByRole('row', { name: email })
    .getByRole('button', { name: /Log of job/ })
    .click();
  await expect(field(page, 'Log')).toHaveValue(/Convert images|finished|END/);
}
