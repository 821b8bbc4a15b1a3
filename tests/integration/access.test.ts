// What each route must allow is worked out here from its path and method, and not read from its own `access`.
import { mkdirSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addressOf } from '$lib/client/client';
import { endpoints } from '$lib/contract/endpoints';
import { mainJob, writeAcquisition } from '../support/acquisition';
import { fingerprintsIn } from '../support/fingerprints';
import { projectRoot } from '../support/shared';
import { prepareWork, refusal, share, startSite } from '../support/site';

const MEMBERS = ['r', 'rw', 'rwx', 'owner'];
const USERS = [...MEMBERS, 'outsider', 'invited', 'admin'];
const CALLERS = [...USERS, 'guest', 'unverified', 'stranger', 'forger'];
const ONLY_READS =
  /\/(images\/query|status\/images|status\/image-log|verify-unique-types|non-processed)\/$/;

function whoMay({ method, path }) {
  const reads = (method === 'GET' && !path.endsWith('/stop/')) || ONLY_READS.test(path);
  if (/^\/(api\/alive|auth\/token\/login|api\/platework\/capabilities|openapi)/.test(path))
    return CALLERS;
  if (/^\/auth\/(token\/logout|current-user)/.test(path) && method !== 'PATCH')
    return [...USERS, 'guest', 'unverified'];
  if (/^\/(admin|auth\/(register|users|group)|api\/platework\/user)\//.test(path)) return ['admin'];
  if (/^\/api\/v2\/task/.test(path) && !reads) return ['admin'];
  // These answer each user about themselves.
  if (path.includes('/access/')) return [...USERS, 'guest'];
  if (!path.includes('{project_id}'))
    return reads && !/token|squeue/.test(path) ? [...USERS, 'guest'] : USERS;
  if (path.endsWith('/guest/') || (method === 'DELETE' && path.endsWith('{project_id}/')))
    return ['owner'];
  if (/\/(submit|stop|continue)\/$/.test(path)) return ['rwx', 'owner'];
  return reads ? [...MEMBERS, 'guest'] : ['rw', 'rwx', 'owner'];
}

const cleanUps = [];
afterAll(() => cleanUps[0]());
let site, callers, work, real, plate;

beforeAll(async () => {
  site = await startSite((cleanUp) => cleanUps.push(cleanUp));
  const rights = { admin: { is_superuser: true }, unverified: { is_verified: false } };
  const names = CALLERS.slice(0, -2);
  const users = await Promise.all(names.map((name) => site.addUser(`user-${name}`, rights[name])));
  callers = {
    ...Object.fromEntries(names.map((name, i) => [name, users[i]])),
    stranger: site.stranger
  };
  const { owner, guest, invited } = callers;
  callers.forger = site.clientOf(`${owner.token.slice(0, -4)}AAAA`);
  work = await prepareWork(
    owner.api,
    mainJob(await writeAcquisition(join(owner.dir, 'raw'))).slice(0, 2)
  );
  expect((await work.run()).status).toBe('done');
  const { project_id } = work.ids;
  for (const level of ['r', 'rw', 'rwx']) await share(owner, project_id, callers[level], level);
  await share(owner, project_id, guest, 'rwx');
  await site.owner.api.updateUser({ user_id: guest.id, body: { is_guest: true } });
  await owner.api.inviteGuest({ project_id, email: invited.email, body: { permissions: 'rwx' } });
  const step_id = work.stepIds[1];
  const [run] = await owner.api.listRuns({ ...work.ids, workflowtask_id: step_id });
  const [unit] = (
    await owner.api.listUnits({ ...work.ids, workflowtask_id: step_id, run_id: run.id })
  ).items;
  plate = join(work.dir, 'small.zarr');
  real = {
    ...work.ids,
    step_id,
    workflowtask_id: step_id,
    workflow_task_id: step_id,
    run_id: run.id,
    history_run_id: run.id,
    history_unit_id: unit.id,
    zarr_url: `${plate}/B/02/0`
  };
});

/** Sends the first of some bodies that the route takes, so that a refusal is about access. Other ids are `usual`. */
function attempt(caller, endpoint, ids, usual) {
  const { zarr_url, workflowtask_id, dataset_id } = { ...real, ...ids };
  const bodies = [
    {},
    [],
    { name: 'x' },
    { zarr_url },
    { permissions: 'rwx' },
    { zarr_url, workflowtask_id, dataset_id },
    { name: 'x', task_list: [] },
    { name: 'x', version: 1 }
  ];
  const body =
    endpoint.body && !endpoint.isForm
      ? bodies.find((each) => endpoint.body.safeParse(each).success)
      : undefined;
  const needed = Object.entries(endpoint.query?.shape ?? {}).flatMap(([name, schema]) =>
    schema.isOptional() ? [] : name
  );
  const names = [...(endpoint.path.match(/(?<=\{)\w+/g) ?? []), ...needed];
  const call = Object.fromEntries(
    names.map((name) => [name, { email: 'nobody@example.org', ...ids }[name] ?? usual])
  );
  return caller
    .send(addressOf(endpoint, call), {
      method: endpoint.method,
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json' }
    })
    .then(async (reply) => (await reply.arrayBuffer(), reply.status));
}

const contents = ({ api }) =>
  Promise.all(
    [
      'getProject',
      'getWorkflow',
      'exportDataset',
      'listDatasets',
      'listWorkflows',
      'listGuests',
      'listProjectJobs'
    ].map((name) => api[name](work.ids))
  );

test('every route refuses everyone who may not use it, and nothing changes', async () => {
  const [before, wrong] = [await contents(callers.owner), []];
  for (const [route, endpoint] of Object.entries(endpoints))
    for (const name of CALLERS.filter((each) => !whoMay(endpoint).includes(each))) {
      const status = await attempt(callers[name], endpoint, real, 1);
      if (status !== (/stranger|forger/.test(name) ? 401 : 403))
        wrong.push(`${route} gave ${name} ${status}`);
    }
  expect(wrong).toEqual([]);
  expect(await contents(callers.owner)).toEqual(before);
});

test("no route gives a project's things through the id of another project", async () => {
  const { outsider } = callers;
  const own = await prepareWork(outsider.api, [['parallel']]);
  const mine = {
    ...own.ids,
    step_id: own.stepIds[0],
    workflowtask_id: own.stepIds[0],
    workflow_task_id: own.stepIds[0],
    zarr_url: real.zarr_url
  };
  const [before, wrong] = [await contents(callers.owner), []];
  let tried = 0;
  for (const [route, endpoint] of Object.entries(endpoints)) {
    if (/^\/admin/.test(endpoint.path)) continue;
    const required = Object.entries({ ...endpoint.query?.shape, ...endpoint.body?.shape }).flatMap(
      ([name, schema]) => (schema.isOptional() ? [] : name)
    );
    for (const key of Object.keys(real).filter(
      (name) =>
        /_id$/.test(name) &&
        name !== 'project_id' &&
        (endpoint.path.includes(`{${name}}`) || required.includes(name))
    )) {
      tried++;
      const status = await attempt(outsider, endpoint, { ...real, ...mine, [key]: real[key] }, 1);
      if (status !== 404 && status !== 403)
        wrong.push(`${route} with another's ${key} gave ${status}`);
    }
  }
  expect([wrong, tried > 50]).toEqual([[], true]);
  expect(await contents(callers.owner)).toEqual(before);
  const lists = [
    outsider.api.listJobs(),
    outsider.api.listProjects({ is_owner: false }),
    outsider.api
      .searchDatasets()
      .then(({ items }) => items.filter(({ project_id }) => project_id !== own.ids.project_id))
  ];
  expect(await Promise.all(lists)).toEqual([[], [], []]);
});

test('every route to files, checks and previews goes by the same standing', async () => {
  const { task_id } = await callers.owner.api.getStep(real);
  const rehearsal = { ...work.ids, steps: [{ task_id }] };
  const edit = { images: ['B/02/0'], channels: [{ key: 'wavelength:A01_C01', color: '#ff8000' }] };
  const [readers, writers, runners] = [
    [...MEMBERS, 'guest'],
    ['rw', 'rwx', 'owner'],
    ['rwx', 'owner']
  ];
  const cases = [
    ['GET', `/data${plate}/.zattrs`, readers],
    ['HEAD', `/data${plate}/.zattrs`, readers],
    ['POST', `/data${plate}`, readers, ['.zattrs']],
    ['PATCH', `/data${plate}`, writers, edit],
    ['GET', `/edits${plate}`, readers],
    ['POST', `/edits${plate}?action=save`, writers, edit],
    ['GET', `/folders?path=${work.dir}`, readers],
    ['GET', `/folders?path=${callers.owner.dir}`, ['owner']],
    ['GET', `/sources?path=${plate}`, readers],
    ['POST', '/checks', readers, rehearsal],
    ['POST', '/previews', readers, rehearsal],
    ['POST', '/previews', runners, { ...rehearsal, runs_packages: true }]
  ];
  const served = readdirSync(join(projectRoot, 'src/routes'), { recursive: true })
    .filter((file) => file.endsWith('+server.ts'))
    .map((file) => file.split('/')[0]);
  expect(
    [...new Set([...cases.map(([, path]) => /\w+/.exec(path)[0]), 'api', 'oauth', 'site'])].sort()
  ).toEqual(served.sort());
  const wrong = [];
  for (const [method, path, allowed, body] of cases)
    for (const name of CALLERS) {
      const reply = await callers[name].send(path, {
        method,
        body: JSON.stringify(body),
        headers: { 'content-type': 'application/json' }
      });
      const text = await reply.text();
      if (allowed.includes(name) ? !reply.ok : ![401, 403].includes(reply.status))
        wrong.push(`${method} ${path} gave ${name} ${reply.status} ${text}`);
    }
  expect(wrong).toEqual([]);

  const events = await (
    await callers.r.send('/previews', { method: 'POST', body: JSON.stringify(rehearsal) })
  ).text();
  const address = `/previews/${JSON.parse(events.trim().split('\n').at(-1)).result.image}/.zattrs`;
  expect(
    await Promise.all(
      ['r', 'owner', 'stranger'].map(async (name) => (await callers[name].send(address)).status)
    )
  ).toEqual([200, 404, 401]);
});

test('links, and paths in arguments, lead nobody out of their folders', async () => {
  const { outsider: user, owner, r } = callers;
  const raw = join(owner.dir, 'raw');
  symlinkSync(raw, join(user.dir, 'link'));
  const convert = (path) => prepareWork(user.api, mainJob(path).slice(0, 1));
  for (const path of [
    raw,
    join(user.dir, 'link'),
    '../user-owner/raw',
    ` "file://${raw}" `,
    site.home,
    'http://127.0.0.1/plate.zarr',
    's3://bucket/plate'
  ])
    expect(await refusal((await convert(path)).submit())).toMatchObject({
      status: 403,
      message: expect.stringContaining('Step 1')
    });

  // The folder is the user's own, and a file in it is not.
  const mixed = await writeAcquisition(join(user.dir, 'mixed'));
  const tiff = readdirSync(mixed).find((name) => name.endsWith('.tif'));
  renameSync(join(mixed, tiff), join(user.dir, 'aside'));
  symlinkSync(join(raw, tiff), join(mixed, tiff));
  expect(await (await convert(mixed)).run()).toMatchObject({
    status: 'failed',
    log: expect.stringContaining(tiff)
  });

  const swapped = await prepareWork(user.api, [['Project along Z']], {
    images: ['small.zarr/B/02/0']
  });
  mkdirSync(join(swapped.dir, '..'), { recursive: true });
  symlinkSync(work.dir, swapped.dir);
  expect((await user.send(`/data${swapped.dir}/small.zarr/.zattrs`)).status).toBe(403);
  expect((await refusal(swapped.submit())).status).toBe(403);

  // One who may only read can analyse the images, but not write beside them.
  const before = fingerprintsIn(work.dir);
  const imported = await prepareWork(r.api, [
    ['Import OME-Zarr', { args_non_parallel: { path: plate } }],
    ['Segment nuclei', { args_parallel: { channel: { wavelength_id: 'A01_C01' } } }]
  ]);
  expect(await imported.run()).toMatchObject({
    status: 'failed',
    log: expect.stringContaining('outside the folders that you may change')
  });
  const foreign = await prepareWork(r.api, [
    [
      'converter_non_parallel',
      { args_non_parallel: { script: { all: { mark: `${plate}/mark` } } } }
    ]
  ]);
  expect((await refusal(foreign.submit())).status).toBe(403);
  expect(fingerprintsIn(work.dir)).toEqual(before);
});

test('every route lets in everyone who may use it', async () => {
  const wrong = [];
  // These three end the access that the others need.
  const last = ['leaveProject', 'deleteProject', 'signOut'];
  for (const route of [
    ...Object.keys(endpoints).filter((name) => !last.includes(name) && name !== 'acceptInvitation'),
    'acceptInvitation',
    ...last
  ])
    for (const name of whoMay(endpoints[route])) {
      if (route === 'makeExample' && name !== 'r') continue;
      const status = await attempt(
        callers[name],
        endpoints[route],
        { project_id: real.project_id },
        999_999
      );
      if (status === 401 || status === 403 || status >= 500)
        wrong.push(`${route} gave ${name} ${status}`);
    }
  expect(wrong).toEqual([]);
});
