import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../../src/engine/example/random';
import { createClient } from '../../src/lib/client/client';
import { STATUS_ATTRIBUTE } from '../../src/lib/contract/images';
import { expect } from '../e2e/fixtures';
import { onEngine as test } from '../fractal/fixtures';
import { compiled, prepareFractal } from '../support/python.js';
import { prepareWork, share, startSite, until } from '../support/site';

const percentile = (times, share) =>
  times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];
const ms = (time) => `${time.toFixed(0)} ms`;

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const cleanUps = [];
test.beforeAll(() => void compiled(prepareFractal()));
test.afterEach(() => cleanUps.pop()?.());
const start = () => startSite((cleanUp) => cleanUps.push(cleanUp));

const imagesIn = (zarr_dir, count) =>
  Array.from({ length: count }, (_, i) => {
    const [plate, row, column] = [
      `plate${Math.floor(i / 384)}.zarr`,
      'ABCDEFGHIJKLMNOP'[Math.floor(i / 24) % 16],
      `${(i % 24) + 1}`.padStart(2, '0')
    ];
    return {
      zarr_url: `${zarr_dir}/${plate}/${row}/${column}/0`,
      attributes: { plate, well: row + column, fifth: i % 5 },
      types: { is_3D: i % 2 === 0 }
    };
  });

/** A workflow whose one step runs `command` for each of `count` images. */
async function trivialWork(api, zarr_dir, count, command = '/bin/true') {
  const name = `Trivial ${count} ${Date.now()}`;
  const { id: task_id } = await api.createTask({
    body: { name, version: '1', command_parallel: command }
  });
  const { id: project_id } = await api.createProject({ body: { name } });
  const { id: dataset_id } = await api.importDataset({
    project_id,
    body: { name, zarr_dir, images: imagesIn(zarr_dir, count) }
  });
  const { id: workflow_id } = await api.createWorkflow({ project_id, body: { name } });
  const [{ id: workflowtask_id }] = await api.addSteps({
    project_id,
    workflow_id,
    body: [{ task_id }]
  });
  const ids = { project_id, dataset_id, workflow_id, workflowtask_id };
  async function run(body = {}) {
    const { id: job_id } = await api.submitJob({ ...ids, body });
    const job = await until(
      () => api.getJob({ project_id, job_id }).then((now) => now.status !== 'submitted' && now),
      600
    );
    expect(job.status).toBe('done');
    return Date.parse(job.end_timestamp) - Date.parse(job.start_timestamp);
  }
  return { ids, run };
}

test('queries on 100,000 images, each of which a step has run on', async ({ page }) => {
  const site = await start();
  const { api } = site.owner;
  const { ids, run } = await trivialWork(api, join(site.own, 'out'), 100_000);
  for (const fifth of [0, 1, 2, 3, 4]) await run({ attribute_filters: { fifth: [fifth] } });
  const filters = (i) => ({
    type_filters: { is_3D: true },
    attribute_filters: { well: [`B${11 + 2 * (i % 7)}`, 'C03'] }
  });
  const queries = {
    'Filtered page': async (i) =>
      expect(
        (await api.queryImages({ ...ids, page: 2, page_size: 50, body: filters(i) })).items
      ).toHaveLength(50),
    'Page by status': async (i) =>
      expect(
        (
          await api.queryImageStatus({
            ...ids,
            page: i + 1,
            page_size: 50,
            body: { attribute_filters: { [STATUS_ATTRIBUTE]: ['done'] } }
          })
        ).total_count
      ).toBe(100_000),
    "The steps' status": async () =>
      expect((await api.getLatestJob(ids)).task_statuses[ids.workflowtask_id].num_done_images).toBe(
        100_000
      )
  };
  for (const [name, query] of Object.entries(queries)) {
    await site.stop();
    await site.start();
    const times = [];
    for (let i = 0; i <= 30; i++) times.push(await timed(() => query(i)));
    const first = times.shift();
    console.log(
      `${name}: median ${ms(percentile(times, 0.5))}, slowest of 30 ${ms(percentile(times, 1))} (target: 100 ms); first after a restart ${ms(first)}`
    );
  }

  const { project_id, dataset_id, workflow_id } = ids;
  const pages = {
    'The workbench': [`/workbench?project=${project_id}&workflow=${workflow_id}`, 'Plate'],
    "The dataset's page": [`/projects/${project_id}/datasets/${dataset_id}`, 'Plate to show']
  };
  await page.goto(`${site.origin()}/?token=${site.owner.token}`);
  for (const [name, [path, label]] of Object.entries(pages)) {
    const open = async () => {
      await page.goto(site.origin() + path);
      await expect(page.getByLabel(label, { exact: true }).locator('option')).toHaveCount(261);
    };
    const times = [];
    for (let i = 0; i < 5; i++) times.push(await timed(open));
    console.log(
      `${name}, until it lists every plate: median ${ms(percentile(times, 0.5))}, slowest of 5 ${ms(percentile(times, 1))}`
    );
  }
});

test('fifty users browse while a job runs', async () => {
  const site = await start();
  const { api } = site.owner;
  const steps = (await api.makeExample()).task_list.map(({ task, ...settings }) => [
    task.name,
    settings
  ]);
  const work = await prepareWork(api, steps);
  await work.run();
  const users = await Promise.all(Array.from({ length: 50 }, (_, i) => site.addUser(`user${i}`)));
  for (const user of users) await share(site.owner, work.ids.project_id, user, 'r');
  const { items } = await api.queryImages({
    ...work.ids,
    body: { type_filters: { is_3D: false } }
  });
  const [times, errors, end] = [[], [], Date.now() + 60_000];
  const ofStep = { ...work.ids, workflowtask_id: work.stepIds[2] };

  async function browse({ api, send }, index) {
    const random = seededRandom(index);
    const pick = (list) => list[Math.floor(random.between(0, list.length))];
    const read = (path) => () =>
      send(`/data${pick(items).zarr_url}/${path}`).then((reply) =>
        reply.ok ? reply.arrayBuffer() : Promise.reject(new Error(`${reply.status} for ${path}`))
      );
    const ask =
      (name, call = work.ids) =>
      () =>
        api[name](call);
    const pages = [
      [
        ask('currentUser'),
        ask('listProjects', { is_owner: false }),
        ask('getAccess'),
        ask('listInvitations')
      ],
      [ask('getProject'), ask('listDatasets'), ask('listWorkflows'), ask('listTemplates')],
      [
        ask('getWorkflow'),
        ask('listTaskGroups'),
        ask('getLatestJob'),
        ask('getProgress'),
        ask('queryImages', { ...work.ids, body: {} })
      ],
      [
        ask('queryImageStatus', { ...ofStep, body: {} }),
        ask('listRuns', ofStep),
        ask('listJobs', { log: false })
      ],
      [read('.zattrs'), read('0/.zarray'), read('0/0/0/0/0'), read('0/1/0/0/0')]
    ];
    for (
      await sleep(random.between(0, 2000));
      Date.now() < end;
      await sleep(random.between(1000, 3000))
    )
      await Promise.all(
        pick(pages).map((request) =>
          timed(request).then(
            (time) => times.push(time),
            (error) => errors.push(error.message)
          )
        )
      );
  }
  let jobs = 0;
  async function keepBusy() {
    for (; Date.now() < end; jobs++)
      expect((await work.run({ first_task_index: 2, type_filters: { is_3D: false } })).status).toBe(
        'done'
      );
  }
  await Promise.all([keepBusy(), ...users.map(browse)]);
  console.log(
    `${times.length} requests in 60 s beside ${jobs} jobs: ${errors.length} errors, median ${ms(percentile(times, 0.5))}, 95th percentile ${ms(percentile(times, 0.95))} (target: 300 ms)`,
    [...new Set(errors)]
  );
});

test('1,536 trivial units, here and on fractal-server', async ({ app, fractal }) => {
  const folder = join(app.folder, 'theirs');
  const backends = {
    Platework: [createClient(app.fetch), join(app.folder, 'ours')],
    'fractal-server': [(await fractal.newUser([folder])).api, folder]
  };
  const times = { Platework: [], 'fractal-server': [] };
  for (let round = 0; round < 3; round++)
    for (const [name, [api, dir]] of Object.entries(backends))
      times[name].push(await (await trivialWork(api, join(dir, `${round}`), 1536)).run());
  const [ours, theirs] = Object.values(times).map((each) => percentile(each, 0.5));
  console.log(
    times,
    `Medians ${ms(ours)} and ${ms(theirs)}: ${(ours / theirs).toFixed(2)} of fractal-server's time (target: 0.5)`
  );
});
