import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { addScriptedTasks, each, prepareWork } from '../support/site';
import { button, expect, expectAccessible, field, link, step, test } from './fixtures';
import { sharingPath } from './sharing-path';

test('an administrator sets up a colleague, who is invited to a project', ({ page, app }) =>
  sharingPath({ page, app }, new URL(app.link).searchParams.get('token')));

test('a cluster is added by its form, and a token is made and revoked', async ({ page, app }) => {
  await app.open('/admin/resources/new');
  await button(page, 'Add resource').click();
  await expect(page.getByText('See the marked fields above')).toBeVisible();
  await page.getByLabel(/^Name/).first().fill('Cluster');
  await page.getByLabel('Partition').first().fill('main');
  await expectAccessible(page);
  await button(page, 'Add resource').click();
  await expect(page.getByRole('heading', { name: 'A new profile' })).toBeVisible();
  expect(await createClient(app.fetch).getResource({ resource_id: 2 })).toMatchObject({
    type: 'slurm',
    jobs_runner_config: {
      default_slurm_config: { partition: 'main' },
      batching_config: { max_cpus_per_job: 16 }
    }
  });

  await app.open('/account');
  await field(page, 'Token name').fill('Notebook');
  await button(page, 'Create token').click();
  const headers = { authorization: `Bearer ${await page.getByLabel('Copy it now').inputValue()}` };
  const status = async () => (await app.fetch('/api/v2/project/', { headers })).status;
  expect(await status()).toBe(200);
  await button(page, 'Revoke Notebook').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  await expect.poll(status).toBe(401);
});

test('a job that was cut off is continued, and shows what it used', async ({ page, app }) => {
  const api = createClient(app.fetch);
  await addScriptedTasks(api);
  const [mark, go] = ['mark', 'go'].map((name) => join(app.folder, name));
  const work = await prepareWork(api, [each({ b: { mark, until: go } })], { images: ['a', 'b'] });
  await work.submit();
  await work.progressWhere(({ done }) => done === 1 && existsSync(mark));
  await app.stop('SIGKILL');
  await app.start();
  await app.open(`/workbench?project=${work.ids.project_id}&workflow=${work.ids.workflow_id}`);
  await expect(step(page, 'parallel')).toContainText('Interrupted at 1 of 2 images');
  writeFileSync(go, '');
  await button(page, 'Continue the job').click();
  await expect(step(page, 'parallel')).toContainText('Done, 2 images');
  await link(page, 'Resources').click();
  await expect(page.getByRole('row', { name: /^Memory/ })).toContainText('100 MB');
});
