import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { STATUS_ATTRIBUTE } from '$lib/contract/images';
import { startEngine } from '../support/engine';

const all = (plan) => ({ args_non_parallel: { script: { all: plan } } });
const each = (script) => ({ args_parallel: { script } });
const updates = (...image_list_updates) => ({ output: { image_list_updates } });
const seenBy = (unit) => JSON.parse(unit.log.split('\n')[0]);
const statuses = (units) => units.map(({ status }) => status);

/** An engine whose dataset lists two 3D images, a and b, and a 2D one, c. */
async function withImages(options) {
  const engine = await startEngine(options);
  const [a, b, c] = ['a', 'b', 'c'].map((name) => `${engine.dir}/${name}`);
  const listed = updates(
    { zarr_url: a, attributes: { well: 'A01' }, types: { is_3D: true } },
    { zarr_url: b, attributes: { well: 'A02' }, types: { is_3D: true } },
    { zarr_url: c, attributes: { well: 'A03' } }
  );
  await engine.run(await engine.workflow(['converter_non_parallel', all(listed)]));
  return { ...engine, a, b, c };
}

test('each task type gets the arguments that the protocol prescribes', async () => {
  const { workflow, run, units, dir, a, b, c } = await withImages();
  const item = { zarr_url: a, init_args: { x: 1, y: 2 } };
  const init = all({
    output: { parallelization_list: [item, { ...item, init_args: { y: 2, x: 1 } }] }
  });
  const ids = await workflow(
    ['converter_non_parallel'],
    ['converter_compound', init],
    ['non_parallel'],
    ['compound', init],
    ['parallel']
  );
  expect((await run(ids)).status).toBe('done');
  const supplied = await Promise.all(
    ids.steps.map(async (_, i) => (await units(ids, i)).map((unit) => seenBy(unit).supplied))
  );
  expect(supplied).toEqual([
    [{ zarr_dir: dir }],
    [{ zarr_dir: dir }, item],
    [{ zarr_dir: dir, zarr_urls: [a, b, c] }],
    [{ zarr_dir: dir, zarr_urls: [a, b, c] }, item],
    [{ zarr_url: a }, { zarr_url: b }, { zarr_url: c }]
  ]);
});

test("tasks get a cache folder, and not the owner's token", async () => {
  vi.stubEnv('PLATEWORK_TOKEN', 'secret');
  onTestFinished(vi.unstubAllEnvs);
  const { workflow, run, units, home } = await startEngine();
  const ids = await workflow(['converter_non_parallel']);
  await run(ids);
  const [unit] = await units(ids, 0);
  expect(seenBy(unit).FRACTAL_CACHE_DIR).toBe(`${home}/cache`);
  expect(unit.log).not.toContain('secret');
  expect(unit.logfile).toMatch(/0_converter_non_parallel\/non_par--log\.txt$/);
});

test.each([
  [undefined, 2],
  [1, 1]
])('with parallel_tasks_per_job %s, %i units run at once on two cores', async (limit, expected) => {
  const { workflow, run, units } = await withImages();
  const slow = { sleep: 1000 };
  const ids = await workflow([
    'parallel',
    { ...each({ a: slow, b: slow, c: slow }), meta_parallel: { parallel_tasks_per_job: limit } }
  ]);
  await run(ids);
  const spans = (await units(ids, 0)).map(seenBy);
  const alongside = spans.map(
    (one) =>
      spans.filter(({ started, ended }) => started <= one.started && one.started < ended).length
  );
  expect(Math.max(...alongside)).toBe(expected);
});

describe('filters', () => {
  const urlsOf = (units) => units.flatMap(({ zarr_urls }) => zarr_urls);

  test("output types narrow later steps, and a step's own filter lasts one step", async () => {
    const { workflow, run, units, images, a, b, c } = await withImages();
    const flat = (url) => updates({ zarr_url: `${url}_flat`, origin: url });
    const ids = await workflow(
      ['flatten', each({ a: flat(a), b: flat(b) })],
      ['parallel', { type_filters: { is_3D: true } }],
      ['parallel']
    );
    await run(ids);
    expect(urlsOf(await units(ids, 1))).toEqual([a, b]);
    expect(urlsOf(await units(ids, 2))).toEqual([c, `${a}_flat`, `${b}_flat`]);
    expect(await images({ zarr_url: `${b}_flat` })).toEqual([
      { zarr_url: `${b}_flat`, origin: b, attributes: { well: 'A02' }, types: { is_3D: false } }
    ]);
  });

  test('skipped steps set no filters', async () => {
    const { workflow, run, units, a, b, c } = await withImages();
    const ids = await workflow(['flatten'], ['parallel'], ['parallel']);
    const job = await run(ids, { first_task_index: 1, last_task_index: 1 });
    expect(urlsOf(await units(ids, 1))).toEqual([a, b, c]);
    expect(ids.steps.map((id) => job.task_statuses[id]?.status)).toEqual([
      undefined,
      'done',
      undefined
    ]);
  });

  test('attribute filters choose images, but do not change how many are available', async () => {
    const { workflow, run, units, a, c } = await withImages();
    const ids = await workflow(['parallel']);
    const job = await run(ids, { attribute_filters: { well: ['A01', 'A03'] } });
    expect(urlsOf(await units(ids, 0))).toEqual([a, c]);
    expect(job.task_statuses[ids.steps[0]]).toMatchObject({
      num_done_images: 2,
      num_available_images: 3
    });
  });

  test('the status attribute retries the failed images, and follows those made from them', async () => {
    const { api, workflow, run, units, images, b } = await withImages();
    const ids = await workflow(
      ['flatten', each({ a: updates({ zarr_url: b.replace(/b$/, 'a2') }), b: { exit: 1 } })],
      ['parallel']
    );
    await run(ids);
    await api.updateStep({
      ...ids,
      step_id: ids.steps[0],
      body: each({ b: updates({ zarr_url: `${b}2`, origin: b }) })
    });
    await run(ids, { attribute_filters: { [STATUS_ATTRIBUTE]: ['failed'] } });
    expect(urlsOf(await units(ids, 0))).toEqual([b]);
    expect(urlsOf(await units(ids, 1))).toEqual([`${b}2`]);
    expect(JSON.stringify(await images())).not.toContain(STATUS_ATTRIBUTE);
  });

  test('a step without images fails, and says what it needs', async () => {
    const { workflow, run } = await withImages();
    const job = await run(await workflow(['flatten'], ['flatten']));
    expect(job.status).toBe('failed');
    expect(job.log).toContain('This step works on 3D images, and the dataset has none.');
  });
});

describe('failure', () => {
  test('siblings finish and are saved, and later steps do not run', async () => {
    const { api, workflow, run, units, images, a, b } = await withImages();
    const script = {
      a: { exit: 3, say: 'ValueError: no luck' },
      b: { ...updates({ zarr_url: `${b}2` }), say: 'a Warning' }
    };
    const ids = await workflow(['parallel', each(script)], ['parallel']);
    const job = await run(ids);
    expect(job.log).toContain('a: ValueError: no luck');
    expect(job.task_statuses).toEqual({
      [ids.steps[0]]: {
        status: 'failed',
        num_submitted_images: 0,
        num_done_images: 2,
        num_failed_images: 1,
        num_available_images: 3,
        has_warnings: true
      },
      [ids.steps[1]]: null
    });
    expect(statuses(await units(ids, 0))).toEqual(['failed', 'done', 'done']);
    expect(await images({ zarr_url: `${b}2` })).toHaveLength(1);

    const step = { ...ids, workflowtask_id: ids.steps[0] };
    const page = await api.queryImageStatus({ ...step, include_warnings: true, body: {} });
    expect(
      page.items.map((image) => [image.attributes[STATUS_ATTRIBUTE], image.has_warnings])
    ).toEqual([
      ['failed', false],
      ['done', true],
      ['unset', false],
      ['done', false]
    ]);
    const body = { workflowtask_id: ids.steps[0], dataset_id: ids.dataset_id, zarr_url: a };
    expect(await api.getImageLog({ ...ids, body })).toContain('no luck');
  });

  test('one failed unit fails all of a compound task, but progress names the culprit', async () => {
    const { api, workflow, run, units, a, b } = await withImages();
    const init = all({ output: { parallelization_list: [{ zarr_url: a }, { zarr_url: b }] } });
    const ids = await workflow([
      'compound',
      { ...init, ...each({ b: { exit: 1, say: 'ERROR: Broken.' } }) }
    ]);
    const job = await run(ids);
    expect(statuses(await units(ids, 0))).toEqual(['failed', 'failed', 'failed']);
    expect((await api.getProgress(ids))[ids.steps[0]]).toMatchObject({
      job_id: job.id,
      total: 2,
      done: 1,
      failed: 1,
      notices: [{ severity: 'error', message: 'Broken.', zarr_urls: [b] }]
    });
  });

  test('a fault in merging outputs fails every unit and saves nothing', async () => {
    const { workflow, run, units, images, a } = await withImages();
    const before = await images();
    const ids = await workflow([
      'parallel',
      each({ a: updates({ zarr_url: `${a}2` }), b: updates({ zarr_url: '/elsewhere/x' }) })
    ]);
    expect((await run(ids)).log).toContain(
      "/elsewhere/x, which is not inside the dataset's folder"
    );
    expect(statuses(await units(ids, 0))).toEqual(['failed', 'failed', 'failed']);
    expect(await images()).toEqual(before);
  });

  test.each([
    [{ text: '{"image_list' }, 'is not valid JSON'],
    [{ output: { filters: {} } }, 'Unrecognized key: "filters"'],
    [{ signal: 'SIGKILL' }, 'ran out of memory']
  ])('a unit that does %j fails alone, with its cause', async (plan, cause) => {
    const { workflow, run, units } = await withImages();
    const ids = await workflow(['parallel', each({ b: plan })]);
    expect((await run(ids)).log).toContain(cause);
    expect(statuses(await units(ids, 0))).toEqual(['done', 'failed', 'done']);
  });

  test.each(['converter_non_parallel', 'Convert images'])(
    'a missing interpreter fails "%s" with its name',
    async (task) => {
      const { workflow, run } = await startEngine({ interpreter: '/no/such/python' });
      expect((await run(await workflow([task]))).log).toContain(
        'could not start: spawn /no/such/python ENOENT'
      );
    }
  );
});

describe('a running job', () => {
  async function running() {
    const engine = await withImages();
    const forever = { sleep: 600_000 };
    const ids = await engine.workflow(
      ['parallel', each({ a: forever, b: forever, c: forever })],
      ['parallel']
    );
    const job = await engine.api.submitJob({ ...ids, body: {} });
    await vi.waitUntil(
      async () => (await engine.api.getProgress(ids))[ids.steps[0]]?.total,
      20_000
    );
    return { ...engine, ids: { ...ids, job_id: job.id } };
  }

  test('locks its dataset and the order of its steps', async () => {
    const { api, ids } = await running();
    const { task_id } = await api.getStep({ ...ids, step_id: ids.steps[0] });
    const attempts = [
      api.submitJob({ ...ids, body: {} }),
      api.deleteProject(ids),
      api.deleteDataset(ids),
      api.deleteWorkflow(ids),
      api.deleteStep({ ...ids, step_id: ids.steps[1] }),
      api.addSteps({ ...ids, order: 1, body: [{ task_id }] }),
      api.updateWorkflow({ ...ids, body: { reordered_workflowtask_ids: ids.steps.toReversed() } })
    ];
    expect(
      await Promise.all(attempts.map((attempt) => attempt.catch(({ status }) => status)))
    ).toEqual(attempts.map(() => 422));
    expect(await api.addSteps({ ...ids, body: [{ task_id }] })).toMatchObject([{ order: 2 }]);
    expect((await api.getLatestJob(ids)).task_statuses[ids.steps[1]]).toEqual({
      status: 'submitted'
    });
    expect((await api.getJob({ ...ids, show_tmp_logs: true })).log).toContain(
      'started on 3 images'
    );
  });

  test('can be stopped', async () => {
    const { api, ids, ended, units } = await running();
    await api.stopJob(ids);
    expect(await ended(ids)).toMatchObject({
      status: 'failed',
      log: expect.stringContaining('The job was stopped.')
    });
    expect(statuses(await units(ids, 0))).toEqual(['failed', 'failed', 'failed']);
  });

  test('is recorded as interrupted when the engine closes', async () => {
    const { close, home, ids } = await running();
    await close();
    const { api } = await startEngine({ home });
    expect(await api.getLatestJob(ids)).toMatchObject({
      status: 'failed',
      log: expect.stringContaining('shut down')
    });
  });
});
