import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { sign } from 'hono/jwt';
import Libsql from 'libsql';
import { expect, onTestFinished, test, vi } from 'vitest';
import { directClient } from '$lib/client/client';
import { startEngine, TOKEN } from '../support/engine';
import { scratch } from '../support/platework';
import { refusal } from '../support/site';

test('the token is the password', async () => {
  const { api, backend } = await startEngine();
  const signIn = (password) => api.signIn({ body: { username: 'anyone', password } });
  const { access_token, token_type } = await signIn(TOKEN);
  const statusWith = (token) =>
    directClient(backend, token)
      .currentUser()
      .then(
        () => 200,
        ({ status }) => status
      );
  const [header, claims] = access_token.split('.');
  const unsigned = `${btoa('{"alg":"none","typ":"JWT"}')}.${claims}.`;
  const others = [
    `${header}.${claims}.AAAA`,
    unsigned,
    await sign({ exp: 1 }, TOKEN),
    await sign({}, 'other')
  ];
  expect([
    token_type,
    await statusWith(access_token),
    ...(await Promise.all(others.map(statusWith)))
  ]).toEqual(['bearer', 200, 401, 401, 401, 401]);
  expect(await refusal(signIn('guess'))).toMatchObject({
    status: 400,
    message: 'LOGIN_BAD_CREDENTIALS'
  });
});

test('invalid bodies get a 422 that locates each fault', async () => {
  const { api, backend } = await startEngine();
  const { status, reason } = await refusal(api.createProject({ body: { name: 'a/b', colour: 1 } }));
  expect([status, reason.detail.map(({ loc }) => loc)]).toEqual([
    422,
    [
      ['body', 'name'],
      ['body', 'colour']
    ]
  ]);
  expect(await refusal(api.createProject({ body: { name: ' My project ' } }))).toMatchObject({
    status: 422,
    message: expect.stringContaining('already a project named "My project"')
  });
  const init = { method: 'POST', body: '{"name":', headers: { authorization: `Bearer ${TOKEN}` } };
  const reply = await backend(new Request('http://localhost/api/v2/project/', init));
  expect([reply.status, (await reply.json()).detail[0].type]).toEqual([422, 'json_invalid']);
});

test("users' text is stored as it is", async () => {
  const { api, place } = await startEngine();
  const name = `'); DROP TABLE workflows; -- <b>5 µM</b> 細胞`;
  const { id } = await api.createWorkflow({ ...place, body: { name } });
  await api.updateWorkflow({ ...place, workflow_id: id, body: { description: name } });
  expect(await api.listWorkflows(place)).toMatchObject([{ name, description: name }]);
  expect(
    await api.updateWorkflow({ ...place, workflow_id: id, body: { description: null } })
  ).toMatchObject({ description: null });
});

test('datasets get a folder by default, and never one that is out of bounds', async () => {
  const { api, home, dir, place } = await startEngine();
  const outputs = join(home, 'outputs');
  expect(dir).toBe(`${outputs}/fractal/1_my_project/1_plate_1`);
  const create = (body) => api.createDataset({ ...place, body: { name: 'x', ...body } });
  expect((await create({ project_dir: `${outputs}/`, zarr_subfolder: 'a/b' })).zarr_dir).toBe(
    `${outputs}/a/b`
  );

  symlinkSync(scratch(onTestFinished), join(outputs, 'link'));
  const refusals = [
    { project_dir: home },
    { project_dir: `${outputs}2` },
    { project_dir: outputs, zarr_subfolder: 'link/x' },
    { project_dir: outputs, zarr_subfolder: '../x' }
  ];
  expect(
    await Promise.all(refusals.map(async (body) => (await refusal(create(body))).status))
  ).toEqual([403, 403, 403, 422]);
  expect(await api.listDatasets(place)).toHaveLength(2);
});

test('things are found only through their own project', async () => {
  const { api, workflow } = await startEngine();
  const ids = await workflow(['parallel']);
  const other = { ...ids, project_id: (await api.createProject({ body: { name: 'Other' } })).id };
  for (const call of [
    api.getDataset,
    api.getWorkflow,
    api.getLatestJob,
    api.getStep,
    api.listRuns
  ]) {
    expect(
      (await refusal(call({ ...other, step_id: ids.steps[0], workflowtask_id: ids.steps[0] })))
        .status
    ).toBe(404);
  }
});

test('steps are inserted, reordered and removed', async () => {
  const { api, workflow } = await startEngine();
  const ids = await workflow(['parallel'], ['flatten']);
  const order = async () =>
    (await api.getWorkflow(ids)).task_list.map((step) => [step.order, step.id]);
  const [first, second] = ids.steps;
  const { task_id } = await api.getStep({ ...ids, step_id: first });
  const [added] = await api.addSteps({
    ...ids,
    order: 1,
    body: [{ task_id, meta_parallel: { mem: 5 } }]
  });
  expect(added.meta_parallel).toEqual({ mem: 5, cpus_per_task: 1 });
  expect(await order()).toEqual([
    [0, first],
    [1, added.id],
    [2, second]
  ]);

  const reorder = (list) =>
    api.updateWorkflow({ ...ids, body: { reordered_workflowtask_ids: list } });
  expect((await refusal(reorder([first, first, second]))).status).toBe(422);
  await reorder([second, first, added.id]);
  await api.deleteStep({ ...ids, step_id: first });
  expect(await order()).toEqual([
    [0, second],
    [1, added.id]
  ]);
  expect(await api.getTypeFlow(ids)).toMatchObject([
    {
      current_type_filters: {},
      input_type_filters: { is_3D: true },
      output_type_filters: { is_3D: false }
    },
    { current_type_filters: { is_3D: false }, input_type_filters: {} }
  ]);
});

test("a step's fields are replaced whole, and checked against its task", async () => {
  const { api, workflow } = await startEngine();
  const ids = await workflow(['flatten', { args_parallel: { a: 1 }, alias: 'Mine' }]);
  const update = (body) => api.updateStep({ ...ids, step_id: ids.steps[0], body });
  expect((await update({ args_parallel: { b: 2 } })).args_parallel).toEqual({ b: 2 });
  expect(await update({ args_parallel: {} })).toMatchObject({ args_parallel: null, alias: 'Mine' });
  for (const body of [
    { args_parallel: { zarr_url: '/x' } },
    { args_non_parallel: { a: 1 } },
    { type_filters: { is_3D: false } }
  ]) {
    expect((await refusal(update(body))).status).toBe(422);
  }
});

test('an export imports as the same workflow', async () => {
  const { api, workflow } = await startEngine();
  const ids = await workflow(
    ['Project along Z', { args_parallel: { method: 'sum' } }],
    ['compound', { type_filters: { x: true }, alias: 'A' }]
  );
  const exported = await api.exportWorkflow(ids);
  expect(exported.task_list[1].task).toEqual({
    pkg_name: 'scripted',
    name: 'compound',
    version: '1.2.0'
  });
  const copy = await api.importWorkflow({ ...ids, body: { ...exported, name: 'Copy' } });
  expect(await api.exportWorkflow({ ...ids, workflow_id: copy.id })).toEqual({
    ...exported,
    name: 'Copy'
  });
});

test('an import needs exact versions, reports on every step, and leaves nothing behind', async () => {
  const { api, place } = await startEngine();
  const task_list = [
    { task: { pkg_name: 'platework', name: 'Segment nuclei' } },
    { task: { pkg_name: 'scripted', name: 'parallel', version: '1.10.0' } },
    { task: { pkg_name: 'scripted', name: 'parallel' } }
  ];
  const { reason, message } = await refusal(
    api.importWorkflow({ ...place, body: { name: 'x', task_list } })
  );
  expect(reason).toMatchObject({
    detail: '[HAS_ERROR_DATA]',
    data: [
      { outcome: 'success' },
      { outcome: 'fail', available_tasks: [{ version: '1.2.0', older_than_target: true }] },
      { outcome: 'fail' }
    ]
  });
  expect(message).toContain(
    'Step 2 needs "parallel" from scripted 1.10.0, which is not installed. Installed versions: 1.2.0.'
  );
  expect(await api.listWorkflows(place)).toEqual([]);
});

test('image queries are paged, and offer the choices of the whole dataset', async () => {
  const { api, workflow, run, dir, place } = await startEngine();
  const image_list_updates = [10, 9, 8, 7, 6].map((n) => ({
    zarr_url: `${dir}/${n}`,
    attributes: { n },
    types: { odd: n % 2 === 1 }
  }));
  await run(
    await workflow([
      'converter_non_parallel',
      { args_non_parallel: { script: { all: { output: { image_list_updates } } } } }
    ])
  );
  expect(
    await api.queryImages({
      ...place,
      page: 9,
      page_size: 2,
      body: { type_filters: { odd: false } }
    })
  ).toMatchObject({
    current_page: 2,
    total_count: 3,
    items: [{ attributes: { n: 6 } }],
    attributes: { n: [6, 7, 8, 9, 10] },
    types: ['odd']
  });
  expect((await api.queryImages(place)).page_size).toBe(5);
  expect((await refusal(api.queryImages({ ...place, page: 2, body: {} }))).status).toBe(422);
  expect(
    (await refusal(api.queryImages({ ...place, body: { attribute_filters: { n: [] } } }))).status
  ).toBe(422);
});

test('jobs outlive their project', async () => {
  const { api, workflow, run } = await startEngine();
  const ids = await workflow(['converter_non_parallel']);
  expect((await refusal(api.getLatestJob(ids))).status).toBe(404);
  expect((await refusal(api.submitJob({ ...ids, body: { last_task_index: 1 } }))).status).toBe(422);
  await run(ids);
  await api.deleteProject(ids);
  expect(await api.listJobs({ log: false })).toMatchObject([
    { project_id: null, project_dump: { name: 'My project' }, log: null }
  ]);
});

test('tasks keep their ids over a restart, and a newer database is refused', async () => {
  const first = await startEngine();
  const groups = await first.api.listTaskGroups();
  expect(groups.map(([name, [group]]) => [name, group.task_list.length])).toEqual([
    ['platework', 17],
    ['scripted', 6]
  ]);
  await first.close();
  const second = await startEngine({ home: first.home });
  expect(await second.api.listTaskGroups()).toEqual(groups);
  await second.close();

  const database = new Libsql(join(first.home, 'platework.db'));
  database.exec('PRAGMA user_version = 999');
  database.close();
  await expect(startEngine({ home: first.home })).rejects.toThrow('written by a newer Platework');
});

test('a caller who asks too often is told to wait, and the owner is not', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(vi.useRealTimers);
  const { api, backend } = await startEngine();
  const ask = () => backend(new Request('http://localhost/api/alive/'));
  const replies = await Promise.all(Array.from({ length: 2001 }, ask));
  expect(
    replies
      .filter(({ ok }) => !ok)
      .map(({ status, headers }) => [status, headers.get('retry-after')])
  ).toEqual([[429, '10']]);
  expect(await api.alive()).toMatchObject({ alive: true });
  vi.advanceTimersByTime(10_001);
  expect((await ask()).status).toBe(200);
});
