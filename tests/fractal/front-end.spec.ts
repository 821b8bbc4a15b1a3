import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { button, expect, expectAccessible, field, link, step } from '../e2e/fixtures';
import { scientistsPath } from '../e2e/scientists-path';
import { sharingPath } from '../e2e/sharing-path';
import { tuningPath } from '../e2e/tuning-path';
import { mainJob, workflowFile, writeAcquisition } from '../support/acquisition';
import { onFractal as test } from './fixtures';
import { tinyManifest, wheel } from './package-index';
import { until } from './programs';
import { PASSWORD, sender } from './real-server';

test("the scientist's path, in front of fractal-server", scientistsPath);

test('a workflow is tuned by preview, in front of fractal-server', tuningPath);

/** The small plate's workflow in a new project. Fractal needs each task's version. */
async function prepareJob({ api }, folder, options) {
  const { id: project_id } = await api.createProject({ body: { name: 'Shared' } });
  const { id: dataset_id, zarr_dir } = await api.createDataset({
    project_id,
    body: { name: 'Plate' }
  });
  const [[, [{ version }]]] = (await api.listTaskGroups()).filter(([name]) => name === 'platework');
  const body = workflowFile(mainJob(await writeAcquisition(join(folder, 'raw')), options));
  for (const { task } of body.task_list) task.version = version;
  return {
    project_id,
    dataset_id,
    zarr_dir,
    workflow_id: (await api.importWorkflow({ project_id, body })).id
  };
}

test('people sign in with a password or through OAuth, and scripts cannot read the cookie', async ({
  page,
  context,
  app,
  backend,
  fractal
}) => {
  const { email } = backend.user;
  await page.goto(`${app.origin}/jobs?status=done`);
  await page.getByLabel('Email address').fill(email);
  await page.getByLabel('Password').fill('wrong');
  await button(page, 'Sign in').click();
  await expect(page.getByRole('alert')).toContainText(
    'The email address or the password is not right'
  );
  await expectAccessible(page);
  await page.getByLabel('Password').fill(PASSWORD);
  await button(page, 'Sign in').click();
  await expect(page.getByText('No jobs yet')).toBeVisible();
  expect([
    await page.evaluate(() => document.cookie),
    (await context.cookies()).map(({ httpOnly }) => httpOnly)
  ]).toEqual(['', [true]]);
  expect((await page.request.get(`${app.origin}/api/admin/v2/job`)).status()).toBe(403);

  await button(page, 'Pages and account').click();
  await button(page, `Sign out ${email}`).click();
  await expect(page.getByText('Run the example')).toHaveCount(0);
  fractal.provider.email = 'stranger@example.org';
  await link(page, 'Sign in with your institution').click();
  await expect(page.getByRole('alert')).toContainText('Signing in did not work');

  fractal.provider.email = email;
  await page.goto(`${app.origin}/jobs?status=done`);
  await link(page, 'Sign in with your institution').click();
  await expect(page.getByText('No jobs yet')).toBeVisible();
  await expect(page).toHaveURL(`${app.origin}/jobs?status=done`);
  expect((await context.cookies()).map(({ httpOnly }) => httpOnly)).toEqual([true]);
});

test('a failure shows its cause, Stop explains itself, and the logs download', async ({
  page,
  app,
  backend
}) => {
  const ids = await prepareJob(backend.user, app.folder, { channel: { label: 'Nothing' } });
  await app.open(`/workbench?project=${ids.project_id}&workflow=${ids.workflow_id}`);
  await expect(step(page, 'Segment nuclei')).toContainText('1 mistake to mend');
  await button(page, 'Run').click();
  await button(page, 'Run anyway').click();
  await button(page, 'Stop').click();
  await expect(page.getByRole('alert')).toContainText('cannot stop them');
  await button(page, 'Dismiss').click();
  await expect(step(page, 'Segment nuclei')).toContainText('Failed on 2 of 2 images', {
    timeout: 90_000
  });
  await expect(page.getByRole('alert')).toContainText('There is no channel named "Nothing"');

  await field(page, 'Channel').fill('A01_C01');
  await button(page, 'Retry 2 failed images').click();
  await expect(step(page, 'Segment nuclei')).toContainText('Done, 2 images', { timeout: 90_000 });
  await link(page, 'Results').click();
  await page.getByRole('link', { name: 'Well B03 Done' }).click();
  await expect(field(page, 'Log')).toHaveValue(/Wrote 3 objects/);

  await link(page, 'Jobs').click();
  await page
    .getByRole('link', { name: /^Job \d/ })
    .last()
    .click();
  await expect(page.getByRole('region', { name: 'Segment nuclei' })).toContainText('Nothing');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    link(page, 'Download all logs').click()
  ]);
  expect(Object.keys(unzipSync(readFileSync(await download.path())))).toContain('workflow.log');
});

test('pixels follow the sharing of a project, and editing needs write access', async ({
  app,
  backend: { user: owner },
  fractal
}) => {
  const ids = await prepareJob(owner, app.folder);
  await owner.api.submitJob({ ...ids, body: { last_task_index: 0 } });
  await until(async () => (await owner.api.getLatestJob(ids)).status === 'done');
  const guest = await fractal.newUser([join(app.folder, 'guest')]);
  const [send, image] = [sender(app.origin, guest.token), `/data${ids.zarr_dir}/small.zarr/B/02/0`];
  const body = JSON.stringify({
    images: [''],
    channels: [{ key: 'wavelength:A01_C01', label: 'DAPI' }]
  });
  const statuses = async () => [
    (await send(`${image}/.zattrs`)).status,
    (await send(image, { method: 'PATCH', body })).status
  ];
  const sharing = `/api/v2/project/${ids.project_id}/guest/?email=${guest.email}`;

  expect(await statuses()).toEqual([403, 403]);
  await owner.call('POST', sharing, { permissions: 'r' });
  await guest.call('POST', `/api/v2/project/${ids.project_id}/access/accept/`);
  expect(await statuses()).toEqual([200, 403]);
  await owner.call('PATCH', sharing, { permissions: 'rw' });
  expect(await statuses()).toEqual([200, 204]);
});

test('a wheel of 40 MB is uploaded through the proxy, and its log is followed', async ({
  page,
  app
}) => {
  const [name, bytes] = wheel('tiny-heavy', '1.0', {
    manifest: tinyManifest(),
    padding: new Uint8Array(40 * 2 ** 20)
  });
  await app.open('/tasks?add=wheel');
  await field(page, 'Wheel').setInputFiles({
    name,
    mimeType: 'application/zip',
    buffer: Buffer.from(bytes)
  });
  await button(page, 'Install').click();
  await expect(page.getByLabel('Log of Install tiny-heavy 1.0')).toBeVisible();
  await expect(page.getByRole('listitem', { name: 'tiny-heavy 1.0' })).toContainText(
    'Say versions',
    { timeout: 120_000 }
  );
});

test('the pages for administration and sharing, in front of fractal-server', ({
  page,
  app,
  fractal
}) => sharingPath({ page, app }, fractal.admin.token));
