import { createClient } from '../../src/lib/client/client';
import { errorsIn, install, packages, schemasOf } from '../support/manifests';
import { sampleArguments } from '../support/sample-arguments';
import { sharedIsMissing } from '../support/shared';
import { downloadedJson, expect, test } from './fixtures';
import { enterValues, readForm } from './form-driver';

const SEED = Number(process.env.FORM_SEED ?? 1);

/** Numbers are shown as they were typed until a reload, so they are compared by their meaning. */
const meanings = (shown) =>
  Object.entries(shown)
    .map(([path, text]) => [
      path,
      /^[\d\s.,e+-]+$/.test(text) ? Number(text.replace(',', '.')) : text
    ])
    .sort();

test('every real schema gets a form that can be filled in, saved and opened again', async ({
  page,
  app
}) => {
  test.skip(sharedIsMissing, 'It needs the manifests in ../shared.');
  test.setTimeout(600_000);
  const api = createClient(app.fetch);
  const { id: project_id } = await api.createProject({ body: { name: 'Forms' } });
  await api.createDataset({ project_id, body: { name: 'Plate' } });
  let schemas = 0;

  for (const entry of packages) {
    await test.step(entry.file, async () => {
      const tasks = await install(api, entry);
      const { id: workflow_id } = await api.createWorkflow({
        project_id,
        body: { name: entry.file }
      });
      const ids = { project_id, workflow_id };
      await api.addSteps({ ...ids, body: tasks.map(({ id }) => ({ task_id: id })) });
      // Exporting first saves every step whose form holds anything that is not stored.
      const storedWhole = async () => {
        await page.getByRole('link', { name: 'Share' }).click();
        await downloadedJson(page, 'Export workflow');
        return (await api.getWorkflow(ids)).task_list;
      };
      const open = async (index) => {
        await page.evaluate((at) => document.querySelectorAll('.step-row')[at].click(), index);
        await page.waitForFunction(
          (name) => document.querySelector('.settings h2')?.textContent === name,
          tasks[index].name
        );
      };
      const load = async () => {
        await app.open(`/workbench?project=${project_id}&workflow=${workflow_id}`);
        await page.locator('.step-row').first().waitFor();
      };

      await load();
      const entered = [];
      for (const [index, task] of tasks.entries()) {
        await open(index);
        const empty = await page.evaluate(readForm);
        const forms = schemasOf(task).map((form) => ({
          ...form,
          values: sampleArguments(form.schema, 1000 * SEED + schemas++)
        }));
        const names = forms.flatMap(({ schema }) => Object.keys(schema.properties));
        expect(
          Object.keys(empty.shown)
            .filter((path) => !path.includes('.'))
            .map((path) => path.slice(2))
            .sort(),
          task.name
        ).toEqual(names.sort());
        for (const [at, { values }] of forms
          .filter(({ schema }) => Object.keys(schema.properties).length > 0)
          .entries())
          await page.evaluate(enterValues, { values, at });
        const filled = await page.evaluate(readForm);
        for (const form of [empty, filled])
          expect(form, task.name).toMatchObject({
            withoutControl: [],
            unlabelled: [],
            jsonEditors: 0,
            hasFiller: false
          });
        entered.push({ forms, shown: filled.shown });
      }
      await expect(page.getByText('All changes saved')).toBeVisible();
      await expect(page.getByText('Needs your input')).toHaveCount(0);

      const saved = await storedWhole();
      for (const [index, { forms }] of entered.entries()) {
        for (const { phase, schema, values } of forms) {
          const args = saved[index][`args_${phase}`] ?? {};
          expect(args, tasks[index].name).toMatchObject(values);
          expect(
            errorsIn(schema, tasks[index].args_schema_version, args),
            tasks[index].name
          ).toEqual([]);
        }
      }

      await load();
      for (const [index, { shown }] of entered.entries()) {
        await open(index);
        expect(meanings((await page.evaluate(readForm)).shown), tasks[index].name).toEqual(
          meanings(shown)
        );
      }
      expect(await storedWhole()).toEqual(saved);
    });
  }
  expect(schemas).toBe(165);
});
