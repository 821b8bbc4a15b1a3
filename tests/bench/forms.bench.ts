import { setTimeout as sleep } from 'node:timers/promises';
import { test } from '@playwright/test';
import { createClient } from '../../src/lib/client/client';
import { withDefaults } from '../../src/lib/forms/defaults';
import { fieldsIn, rootField } from '../../src/lib/forms/fields';
import { readForm } from '../e2e/form-driver';
import { install, packages, schemasOf } from '../support/manifests';
import { scratch, startServer } from '../support/platework';
import { sampleArguments } from '../support/sample-arguments';
import { sharedIsMissing } from '../support/shared';
import { inNewBrowser, median } from './filming';

const RUNS = Number(process.env.BENCH_RUNS ?? 7);
const home = scratch(test.afterAll);

/** The real task with the most fields, once its lists and optional parts are filled in. */
function largestTask() {
  const sized = packages.flatMap((entry) =>
    entry.manifest.task_list.flatMap((task) =>
      schemasOf(task).map(({ phase, schema }) => {
        const args = withDefaults(schema, schema, sampleArguments(schema, 1));
        return {
          entry,
          name: task.name,
          phase,
          args,
          size: [...fieldsIn(rootField(schema, args), schema)].length
        };
      })
    )
  );
  return sized.sort((a, b) => b.size - a.size)[0];
}

/** In the page: from a click until the end of the frame in which a field is drawn. */
async function timeClick(selector) {
  const start = performance.now();
  document.querySelector(selector).click();
  do await new Promise(requestAnimationFrame);
  while (!document.querySelector('[data-path]'));
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - start;
}

/** In the page: each key from its `keydown`, until scripts and layout are done, and until its frame is painted. */
function watchKeys() {
  window.keyTimes = [];
  let start;
  addEventListener('keydown', () => (start = performance.now()), true);
  // The page's updates are microtasks, which run before the event reaches the window.
  addEventListener('input', () => {
    void document.body.offsetHeight;
    const [began, handled] = [start, performance.now() - start];
    requestAnimationFrame(() =>
      setTimeout(() => window.keyTimes.push({ handled, painted: performance.now() - began }))
    );
  });
}

const summary = (times) =>
  `median ${median(times).toFixed(1)} ms, slowest ${Math.max(...times).toFixed(1)} ms`;

test('the largest real form', async () => {
  test.skip(sharedIsMissing, 'It needs the manifests in ../shared.');
  const { entry, name, phase, args, size } = largestTask();
  const server = await startServer({ home });
  const api = createClient(server.fetch);
  const task_id = (await install(api, entry)).find((task) => task.name === name).id;
  const { id: project_id } = await api.createProject({ body: { name: 'Forms' } });
  await api.createDataset({ project_id, body: { name: 'Plate' } });
  const times = { add: [], open: [], keys: [] };

  for (let run = 0; run < RUNS; run++) {
    const { id: workflow_id } = await api.createWorkflow({ project_id, body: { name: `${run}` } });
    const address = `${server.origin}/workbench?project=${project_id}&workflow=${workflow_id}&dataset=1&step=add&token=${server.token}`;
    await inNewBrowser(async (page) => {
      await page.goto(address);
      await sleep(1000);
      times.add.push(await page.evaluate(timeClick, `.choose[aria-label="${name}"]`));
    });
    await api.addSteps({
      project_id,
      workflow_id,
      order: 0,
      body: [{ task_id, [`args_${phase}`]: args }]
    });
    await inNewBrowser(async (page) => {
      await page.goto(address);
      await sleep(1000);
      times.open.push(await page.evaluate(timeClick, '.step-row'));
      await page.evaluate(readForm);
      await page.evaluate(watchKeys);
      await page
        .locator('[data-path] input.form-control')
        .first()
        .pressSequentially('/data/plate 12/day 14/well', { delay: 80 });
      times.keys.push(...(await page.evaluate(() => window.keyTimes)));
    });
  }
  await server.stop();
  console.log(`${name} (${entry.file}), ${size} fields when filled in`);
  console.log(`Adding it, in a new profile: ${summary(times.add)}`);
  console.log(`Opening it filled in: ${summary(times.open)}`);
  for (const until of ['handled', 'painted']) {
    const keys = times.keys.map((key) => key[until]);
    const slow = keys.filter((time) => time >= 16).length;
    console.log(
      `A key, until ${until}: ${summary(keys)}; ${slow} of ${keys.length} took 16 ms or more`
    );
  }
});
