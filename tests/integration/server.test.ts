import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createClient } from '$lib/client/client';
import { decodeFrames } from '$lib/zarr/batch-protocol';
import { put, writeArray } from '../support/stores';
import { mainJob, workflowFile, writeAcquisition } from '../support/acquisition';
import { platework, scratch, startServer } from '../support/platework';

const folder = scratch(afterAll);
const [allowed, outside] = ['allowed', 'outside'].map((name) => join(folder, name));
const plate = join(allowed, 'a #1 é%/small.zarr');
const data = (path) => `/data${path.split('/').map(encodeURIComponent).join('/')}`;
let server;

beforeAll(async () => {
  const file = join(folder, 'workflow.json');
  writeFileSync(
    file,
    JSON.stringify(workflowFile(mainJob(await writeAcquisition(join(allowed, 'raw'))).slice(0, 1)))
  );
  await platework(
    'run',
    file,
    '--zarr-dir',
    join(plate, '..'),
    '--home',
    join(folder, 'other-home')
  );
  cpSync(plate, join(outside, 'secret.zarr'), { recursive: true });
  symlinkSync(outside, join(allowed, 'link'));
  server = await startServer({ home: join(folder, 'home'), allow: [allowed] });
  return () => server.stop();
});

describe('signing in', () => {
  const bare = (path, init) => fetch(server.origin + path, { redirect: 'manual', ...init });

  test.each([
    '/api/v2/project',
    '/api/auth/current-user',
    data(`${plate}/.zattrs`),
    '/folders',
    `/sources?path=${encodeURIComponent(plate)}`
  ])('%s needs it', async (path) => {
    expect((await bare(path)).status).toBe(401);
    expect((await bare(path, { headers: { authorization: 'Bearer wrong' } })).status).toBe(401);
    expect((await server.fetch(path)).status).toBe(200);
  });

  test('a link sets the cookie and leaves the address', async () => {
    const reply = await bare(`/view?source=x&token=${server.token}`);
    expect([reply.status, reply.headers.get('location')]).toEqual([303, '/view?source=x']);
    expect(reply.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Lax/);
    const cookie = reply.headers.get('set-cookie').split(';')[0];
    expect((await bare('/api/v2/project/', { headers: { cookie } })).status).toBe(200);
    const elsewhere = {
      method: 'POST',
      body: '{"name":"x"}',
      headers: { cookie, origin: 'http://127.0.0.1:1' }
    };
    expect((await bare('/api/v2/project/', elsewhere)).status).toBe(403);
  });

  test('a wrong link sets nothing, and no link leads to another host', async () => {
    const reply = await bare('//example.org/?token=wrong');
    expect([reply.headers.get('set-cookie'), reply.headers.get('location')]).toEqual([
      null,
      '/example.org/?link=refused'
    ]);
  });

  test("scripts can use fractal-server's own path", async () => {
    const body = new URLSearchParams({ username: 'x', password: server.token });
    expect(await (await bare('/auth/token/login/', { method: 'POST', body })).json()).toMatchObject(
      { access_token: expect.stringMatching(/^eyJ/) }
    );
  });
});

describe('/data', () => {
  const chunk = join(plate, 'B/02/0/0/0/0/0/0');

  test('serves ranges and validators', async () => {
    const bytes = readFileSync(chunk);
    const get = (headers) => server.fetch(data(chunk), { headers });
    const whole = await get();
    expect(Buffer.from(await whole.arrayBuffer())).toEqual(bytes);
    expect(whole.headers.get('content-type')).toBe('application/octet-stream');
    for (const [range, expected] of [
      ['4-9', bytes.subarray(4, 10)],
      ['-7', bytes.subarray(-7)],
      ['9-', bytes.subarray(9)],
      ['-99999999', bytes]
    ]) {
      const reply = await get({ range: `bytes=${range}` });
      expect([reply.status, Buffer.from(await reply.arrayBuffer())]).toEqual([206, expected]);
    }
    expect((await get({ range: `bytes=${bytes.length}-` })).status).toBe(416);
    expect((await get({ range: 'bytes=0-1', 'if-range': '"older"' })).status).toBe(200);
    expect((await get({ 'if-none-match': whole.headers.get('etag') })).status).toBe(304);
    expect(
      (await server.fetch(data(chunk), { method: 'HEAD' })).headers.get('content-length')
    ).toBe(`${bytes.length}`);
  });

  test.each([
    [data(`${outside}/secret.zarr/.zattrs`), 403],
    [data(`${allowed}/link/secret.zarr/.zattrs`), 403],
    [`${data(allowed)}/..%2Foutside/secret.zarr/.zattrs`, 403],
    [data(`${allowed}/raw/MeasurementData.mlf`), 403],
    [data(`${folder}/home/token`), 403],
    [`/folders?path=${allowed}/link`, 403],
    [`/sources?path=${allowed}/link`, 403],
    ['/sources?path=s3://bucket/plate.zarr', 403],
    ['/data/s3:/bucket/plate.zarr/.zattrs', 403],
    ['/sources?path=http://127.0.0.1/plate.zarr', 422],
    [data(`${plate}/missing`), 404],
    [data(`${plate}/B`), 404]
  ])('refusal %#', async (path, status) => {
    expect((await server.fetch(path)).status).toBe(status);
  });
});

describe('batched reads', () => {
  async function batch(items, root = plate) {
    const reply = await server.fetch(data(root), { method: 'POST', body: JSON.stringify(items) });
    const answers = [];
    if (reply.ok)
      await decodeFrames(reply.body, (position, answer) => (answers[position] = answer));
    return reply.ok ? answers : reply.status;
  }

  test('give small files, and decline what is large or leads out of the store', async () => {
    put(join(plate, 'large'), new Uint8Array(300_000));
    put(join(plate, 'empty'), '');
    symlinkSync(outside, join(plate, 'B/away'));
    const items = [
      '.zgroup',
      'empty',
      'B/99/.zattrs',
      'large',
      '../../raw/MeasurementData.mlf',
      'B/away/secret.zarr/.zattrs'
    ];
    expect(await batch(items)).toEqual([
      new Uint8Array(readFileSync(join(plate, '.zgroup'))),
      new Uint8Array(),
      'missing',
      'declined',
      'declined',
      'declined'
    ]);
    expect([
      await batch([], join(outside, 'secret.zarr')),
      await batch([], allowed),
      await batch([5])
    ]).toEqual([403, 403, 422]);
  });

  test('give thumbnails, which follow changes to their chunks', async () => {
    const request = {
      array: 'thumb',
      format: 2,
      dimensions: 'yx',
      t: 0,
      c: 0,
      z: 0,
      halvings: 1,
      isLabel: false
    };
    for (const base of [0, 100]) {
      writeArray(join(plate, 'thumb'), {
        shape: [2, 4],
        dtype: '|u1',
        value: (y, x) => base + 10 * x + 2 * y
      });
      expect(await batch([request, { ...request, isLabel: true }])).toEqual([
        Uint8Array.of(base + 6, base + 26),
        Uint8Array.of(base, base + 20)
      ]);
    }
  });
});

test('/sources describes what it finds, and takes a pattern that looks like a flag as text', async () => {
  const ask = (query) => server.fetch(`/sources?${new URLSearchParams(query)}`);
  expect(await (await ask({ path: ` "${plate}" ` })).json()).toMatchObject({
    format: 'OME-Zarr',
    path: plate
  });
  const refusal = await ask({ path: allowed, pattern: '--help' });
  expect([refusal.status, (await refusal.json()).detail]).toEqual([
    422,
    expect.stringContaining('the pattern "--help"')
  ]);
});

test('/folders lists folders, and tells stores apart', async () => {
  const list = async (path) =>
    (await server.fetch(`/folders?${new URLSearchParams({ path })}`)).json();
  expect(await list(join(plate, '..'))).toMatchObject({
    parent: allowed,
    folders: [{ name: 'small.zarr', isStore: true }]
  });
  expect(await list(join(allowed, 'raw'))).toMatchObject({ imageFiles: 8, isStore: false });
  expect((await list(allowed)).parent).toBeNull();
});

describe('saving channels', () => {
  const file = (well) => join(plate, `B/${well}/0/.zattrs`);
  const save = (channels, images = ['B/02/0', 'B/03/0']) =>
    server.fetch(data(plate), { method: 'PATCH', body: JSON.stringify({ images, channels }) });
  const key = 'wavelength:A01_C01';

  test('changes what was asked in every image, and nothing else', async () => {
    const foreign = '{\n  "theirs": [\n    NaN,\n    1.0,\n    9007199254740993\n  ],';
    writeFileSync(file('02'), readFileSync(file('02'), 'utf8').replace('{', foreign));
    const before = ['02', '03'].map((well) => readFileSync(file(well), 'utf8'));
    expect((await save([{ key, label: ' <b>Hoechst</b> ', color: '#ff8000' }])).status).toBe(204);
    const edited = (text) =>
      text.replace(
        /("omero".*?"label": )"A01_C01"(.*?"color": )"00FFFF"/s,
        '$1"<b>Hoechst</b>"$2"FF8000"'
      );
    expect(['02', '03'].map((well) => readFileSync(file(well), 'utf8'))).toEqual(
      before.map(edited)
    );
  });

  test.each([
    [{ label: 'A01_C02' }, 'label'],
    [{ label: ' ' }, 'label'],
    [{ color: 'red' }, 'color'],
    [{ window: { start: 5, end: 5 } }, 'window'],
    [{ key: 'index:7' }, 'key']
  ])('refuses %j beside its field', async (edit, field) => {
    const before = readFileSync(file('03'));
    const reply = await save([{ key, ...edit }]);
    expect([reply.status, (await reply.json()).detail[0].loc]).toEqual([
      422,
      ['body', 'channels', 0, field]
    ]);
    expect(readFileSync(file('03'))).toEqual(before);
  });

  test('cannot reach an image outside the allowed folders', async () => {
    symlinkSync(join(outside, 'secret.zarr/B/02/0'), join(plate, 'linked'));
    expect((await save([{ key, label: 'x' }], ['linked'])).status).toBe(403);
    expect(
      (await save([{ key, label: 'x' }], ['../../../outside/secret.zarr/B/02/0'])).status
    ).toBe(422);
  });
});

test('progress is pushed until the job ends, and a killed server leaves it ready to continue', async () => {
  const home = scratch(onTestFinished);
  let own = await startServer({ home, allow: [allowed] });
  onTestFinished(() => own.stop());
  const api = createClient((path, init) => own.fetch(path, init));
  const { id: project_id } = await api.createProject({ body: { name: 'p' } });
  const { id: dataset_id } = await api.createDataset({ project_id, body: { name: 'd' } });
  const { id: workflow_id } = await api.importWorkflow({
    project_id,
    body: workflowFile(mainJob(join(allowed, 'raw')))
  });
  const ids = { project_id, dataset_id, workflow_id, body: {} };
  await api.submitJob(ids);
  const { token } = own;
  await own.stop('SIGKILL');

  own = await startServer({ home, allow: [allowed] });
  expect(own.token).toBe(token);
  expect(await api.getLatestJob(ids)).toMatchObject({
    status: 'failed',
    is_interrupted: true
  });
  const job = await api.continueJob({ project_id, job_id: 1 });
  expect(await (await api.followJob({ project_id, job_id: job.id })).text()).toMatch(
    /^(data: submitted\n\n){2,}data: done\n\n$/
  );
});

test('with FRACTAL_SERVER_HOST, requests and replies pass through untouched', async () => {
  const remote = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const { method, url, headers } = request;
    response
      .writeHead(418, { 'content-type': 'application/json' })
      .end(JSON.stringify({ method, url, body, bearer: headers.authorization }));
  });
  await once(remote.listen(0, '127.0.0.1'), 'listening');
  const front = await startServer({
    home: scratch(onTestFinished),
    env: { FRACTAL_SERVER_HOST: `http://127.0.0.1:${remote.address().port}/` }
  });
  onTestFinished(() => front.stop());
  const reply = await front.fetch('/api/admin/v2/job?a=%20b', {
    method: 'PUT',
    body: 'é',
    headers: { authorization: 'Bearer jwt' }
  });
  expect([reply.status, await reply.json()]).toEqual([
    418,
    { method: 'PUT', url: '/admin/v2/job/?a=%20b', body: 'é', bearer: 'Bearer jwt' }
  ]);

  remote.close().closeAllConnections();
  const down = await front.fetch('/api/alive');
  expect([down.status, (await down.json()).detail]).toEqual([
    502,
    expect.stringContaining('is not answering')
  ]);
});

test('platework view links to a store that no folder allows, and check judges it', async () => {
  const store = join(outside, 'secret.zarr');
  const viewing = await startServer({
    home: scratch(onTestFinished),
    allow: [allowed],
    command: ['view', `${store}?slices=[0]`]
  });
  onTestFinished(() => viewing.stop());
  expect(new URL(viewing.link).searchParams.get('source')).toBe(`${store}?slices=[0]`);
  expect((await viewing.fetch(data(`${store}/.zattrs`))).status).toBe(200);
  expect(await platework('view', '/no/such.zarr')).toMatchObject({
    code: 1,
    stderr: '/no/such.zarr does not exist. Check the path.\n'
  });

  expect((await platework('check', store, '--chunks')).code).toBe(0);
  put(join(store, 'B/03/0/0/0/0/0/0'), 'damaged');
  expect(await platework('check', store, '--chunks')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('B/03/0/0')
  });
});

test('a busy port and a missing folder each get one line', async () => {
  const home = join(folder, 'third-home');
  mkdirSync(home);
  const serve = (...flags) => platework('--no-open', '--home', home, ...flags);
  expect(await serve('--port', `${server.port}`)).toMatchObject({
    code: 1,
    stderr: `Port ${server.port} is in use. Choose another with --port.\n`
  });
  expect(await serve('--allow', '/no/such')).toMatchObject({
    code: 1,
    stderr: 'The folder /no/such does not exist. Check --allow.\n'
  });
});
