import { button, expect, expectAccessible, field, step, test } from './fixtures';
import { tuningPath } from './tuning-path';
import { openWorkbench } from './workbench';

test('the cardio workflow is tuned from its raw folder by preview alone, then run', tuningPath);

test('a run that is certain to fail is held back, with the mistake on its field', async ({
  page,
  app
}) => {
  const { api, ids } = await openWorkbench(app, { channel: { wavelength_id: 'A01_C1' } });
  await expect(step(page, 'Segment nuclei')).toContainText('1 mistake to mend');
  await button(page, 'Run').click();
  await expect(page.getByRole('alert')).toContainText('This run would fail');
  await expect(field(page, 'Channel')).toHaveAccessibleDescription(/Did you mean "A01_C01"/);
  await expectAccessible(page);
  await field(page, 'Channel').fill('A01_C01');
  await expect(step(page, 'Segment nuclei')).not.toContainText('mistake');
  await expect(page.getByRole('alert')).toHaveCount(0);
  expect(await api.listProjectJobs(ids)).toEqual([]);
});

test('"Run what changed" runs a changed step and those that use it, and the viewer says how', async ({
  page,
  app
}) => {
  const { api, ids } = await openWorkbench(app, {
    async prepare(api, ids) {
      const { id: task_id } = (await api.listTasks()).find(
        ({ name }) => name === 'Segment by threshold'
      );
      const args_parallel = { channel: { wavelength_id: 'A01_C02' }, output_label: 'blobs' };
      const [added] = await api.addSteps({ ...ids, body: [{ task_id, args_parallel }] });
      const order = (await api.getWorkflow(ids)).task_list.map(({ id }) => id);
      await api.updateWorkflow({
        ...ids,
        body: { reordered_workflowtask_ids: [...order.slice(0, 3), added.id, order[3]] }
      });
    }
  });
  const done = page.getByText('Done, 2 images');
  await button(page, 'Run').click();
  await expect(done).toHaveCount(5, { timeout: 60_000 });
  await expect(button(page, 'Run what changed')).toHaveCount(0);

  await step(page, 'Segment nuclei').click();
  await field(page, 'Sensitivity').first().fill('0.65');
  await expect(step(page, 'Segment nuclei')).toContainText('Changed since it ran');
  await expect(step(page, 'Measure objects')).toContainText('Earlier steps have changed');
  await expect(done).toHaveCount(3);
  await button(page, 'Run what changed').click();
  const spans = async () =>
    (await api.listProjectJobs(ids))
      .map((job) => `${job.first_task_index}-${job.last_task_index} ${job.status}`)
      .sort();
  await expect.poll(spans, { timeout: 60_000 }).toEqual(['0-4 done', '2-2 done', '4-4 done']);
  await expect(done).toHaveCount(5);

  await page.getByText('How it was made').click();
  const origin = page.locator('details details', { hasText: 'Labels nuclei by Segment nuclei' });
  await origin.locator('summary').click();
  await expect(origin).toContainText(/sensitivity\s*0.65/);
  await expectAccessible(page);
});
