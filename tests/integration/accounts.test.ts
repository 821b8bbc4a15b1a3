import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { put } from '../support/stores';
import {
  addScriptedTasks,
  each,
  PASSWORD,
  prepareWork,
  refusal,
  share,
  startSite
} from '../support/site';

const cleanUps = [];
afterAll(() => cleanUps[0]());
let site, admin;

beforeAll(async () => {
  const env = {
    MAIL_PASSWORD: 'hidden',
    AWS_SECRET_ACCESS_KEY: 'hidden',
    CUDA_VISIBLE_DEVICES: '1',
    LAB_MODELS: 'kept',
    PLATEWORK_TASK_ENV: 'LAB_*'
  };
  site = await startSite((cleanUp) => cleanUps.push(cleanUp), { env });
  admin = site.owner.api;
});

const statusOf = (call) =>
  call.then(
    () => 200,
    ({ status }) => status
  );
const isSignedIn = async ({ api }) => (await statusOf(api.currentUser())) === 200;

test('neither passwords nor tokens are stored, and an address is the same in any case', async () => {
  const user = await site.addUser('stored');
  const stored = readdirSync(site.home)
    .filter((name) => name.startsWith('platework.db'))
    .map((name) => readFileSync(join(site.home, name), 'latin1'))
    .join();
  expect(
    [user.email, PASSWORD, user.token, site.owner.token].map((text) => stored.includes(text))
  ).toEqual([true, false, false, false]);
  expect(await isSignedIn(await site.signIn(' Stored@Example.org '))).toBe(true);
  expect(
    await refusal(
      admin.registerUser({
        body: { email: 'STORED@example.org', password: PASSWORD, project_dirs: [user.dir] }
      })
    )
  ).toMatchObject({ status: 400 });
});

test('a token ends when it is revoked, on signing out, with a new password, and with its account', async () => {
  const user = await site.addUser('tokens');
  const { id, access_token } = await user.api.createToken({ body: { name: 'Script' } });
  const [script, second, third] = [
    site.clientOf(access_token),
    await site.signIn(user.email),
    await site.signIn(user.email)
  ];
  const states = () => Promise.all([user, script, second, third].map(isSignedIn));
  expect(await statusOf(admin.revokeToken({ token_id: id }))).toBe(404);
  expect(await states()).toEqual([true, true, true, true]);
  await user.api.revokeToken({ token_id: id });
  await second.api.signOut();
  expect(await states()).toEqual([true, false, false, true]);
  expect(
    await statusOf(
      user.api.changePassword({ body: { current_password: 'wrong', password: 'café au lait' } })
    )
  ).toBe(422);
  await user.api.changePassword({ body: { current_password: PASSWORD, password: 'café au lait' } });
  expect(await states()).toEqual([true, false, false, false]);
  expect(await isSignedIn(await site.signIn(user.email, 'café au lait'.normalize('NFD')))).toBe(
    true
  );
  await admin.updateUser({ user_id: user.id, body: { is_active: false } });
  expect([await isSignedIn(user), await statusOf(site.signIn(user.email, 'café au lait'))]).toEqual(
    [false, 400]
  );
});

test('after ten wrong passwords even the right one waits, but others and the owner do not', async () => {
  const [user, other] = [await site.addUser('guessed'), await site.addUser('other')];
  const statuses = await Promise.all(
    Array.from({ length: 14 }, (_, i) => statusOf(site.signIn(user.email, `guess ${i}`)))
  );
  expect(statuses.sort()).toEqual([...Array(10).fill(400), ...Array(4).fill(429)]);
  expect(await refusal(site.signIn(user.email))).toMatchObject({
    status: 429,
    message: 'There have been too many wrong passwords. Try again in 15 min.'
  });
  expect([
    await statusOf(site.signIn(other.email)),
    await statusOf(site.signIn(user.email, site.owner.token))
  ]).toEqual([200, 200]);
});

test("the owner cannot be locked out, and no user gets the folder that holds everyone's data", async () => {
  const user = await site.addUser('wide');
  await prepareWork(user.api, []);
  const attempts = [
    [1, { is_superuser: false }],
    [1, { is_active: false }],
    [user.id, { project_dirs: [site.folder] }],
    [user.id, { project_dirs: [site.own] }]
  ];
  expect(
    await Promise.all(
      attempts.map(([user_id, body]) => statusOf(admin.updateUser({ user_id, body })))
    )
  ).toEqual([422, 422, 422, 422]);
});

test('a package is private, for one group or for all, also in a workflow that already has it', async () => {
  const user = await site.addUser('member');
  const [{ id: task_id, taskgroupv2_id: group_id }] = await addScriptedTasks(
    admin,
    { private: true },
    'limited'
  );
  const work = await prepareWork(user.api, []);
  const sees = async () => [
    (await user.api.listTaskGroups()).some(([name]) => name === 'limited'),
    await statusOf(user.api.getTask({ task_id })),
    await statusOf(user.api.addSteps({ ...work.ids, body: [{ task_id }] }))
  ];
  expect(await sees()).toEqual([false, 403, 403]);
  const lab = await admin.createUserGroup({ body: { name: 'Lab' } });
  await admin.shareTaskGroup({ group_id, body: { user_group_id: lab.id } });
  expect(await sees()).toEqual([false, 403, 403]);
  await admin.addMember({ group_id: lab.id, user_id: user.id });
  expect(await sees()).toEqual([true, 200, 200]);
  expect((await work.run()).status).toBe('done');
  await admin.deleteUserGroup({ group_id: lab.id });
  expect([
    await statusOf(work.submit()),
    (await admin.getTaskGroup({ group_id })).user_group_id
  ]).toEqual([403, null]);
});

test("a template is its author's until it is shared", async () => {
  const [author, reader] = [await site.addUser('author'), await site.addUser('reader')];
  const { ids } = await prepareWork(author.api, [['parallel']]);
  const { id: template_id } = await author.api.createTemplate({
    ...ids,
    body: { name: 'Mine', version: 1 }
  });
  const sees = async () => [
    (await reader.api.listTemplates()).total_count,
    await statusOf(reader.api.exportTemplate({ template_id })),
    await statusOf(reader.api.deleteTemplate({ template_id }))
  ];
  expect(await sees()).toEqual([0, 403, 403]);
  await author.api.updateTemplate({ template_id, body: { user_group_id: 1 } });
  expect(await sees()).toEqual([1, 200, 403]);
});

test('only administrators set shell lines, and a user can still edit a step that has some', async () => {
  const user = await site.addUser('lines');
  const meta_parallel = { extra_lines: ['module load x'] };
  expect(await statusOf(prepareWork(user.api, [each({}, meta_parallel)]))).toBe(403);
  const work = await prepareWork(admin, [each({}, meta_parallel)], { images: ['a'] });
  await share(site.owner, work.ids.project_id, user, 'rwx');
  const save = (meta) =>
    statusOf(
      user.api.updateStep({ ...work.ids, step_id: work.stepIds[0], body: { meta_parallel: meta } })
    );
  expect([
    await save({ ...meta_parallel, mem: 200 }),
    await save({ extra_lines: ['id'] }),
    await save({ extra_lines: 'id' })
  ]).toEqual([200, 403, 403]);
  const submit = (body) => statusOf(user.api.submitJob({ ...work.ids, body }));
  expect([await submit({ worker_init: 'id' }), await submit({ slurm_account: 'theirs' })]).toEqual([
    403, 422
  ]);
});

test("a task gets none of the server's secrets", async () => {
  const work = await prepareWork(admin, [each({ a: { env: true } })], { images: ['a'] });
  await work.run();
  const log = await work.logOf('a');
  expect(JSON.parse(log.split('\n')[1])).toMatchObject({
    CUDA_VISIBLE_DEVICES: '1',
    LAB_MODELS: 'kept'
  });
  expect(log).not.toMatch(/hidden|PLATEWORK_TOKEN/);
});

test('a stream of events ends when its project is no longer shared', async () => {
  const user = await site.addUser('watcher');
  const work = await prepareWork(admin, [each({ a: { sleep: 600_000 } })], { images: ['a'] });
  await share(site.owner, work.ids.project_id, user, 'r');
  await work.submit();
  const stream = await user.api.followJob(work.ids);
  await admin.removeGuest({ ...work.ids, email: user.email });
  expect(await stream.text()).toMatch(/^(data: submitted\n\n)+$/);
  await admin.stopAnyJob(work.ids);
  expect((await work.ended()).is_stopped).toBe(true);
});

/** `fetch` would not send these headers as they are. */
async function raw(path, headers, method = 'GET') {
  const sent = request(site.origin() + path, {
    method,
    headers: { authorization: `Bearer ${site.owner.token}`, ...headers }
  });
  sent.on('error', () => {}).flushHeaders();
  const [reply] = await once(sent, 'response');
  sent.destroy();
  return reply;
}

test('a name that was not given, and a page of another site, are refused', async () => {
  const statuses = [
    { host: 'plates.example.org' },
    { host: 'localhost:1' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { referer: 'http://example.org/' },
    { 'sec-fetch-site': 'same-site' }
  ].map(async (headers) => (await raw('/api/v2/project/', headers)).statusCode);
  expect(await Promise.all(statuses)).toEqual([421, 200, 403, 403, 403, 403]);
});

test('pages run no inline script, and a file of a store cannot run at all', async () => {
  for (const name of ['.zgroup', 'page.html'])
    put(join(site.own, 'a.zarr', name), '<script>alert(1)</script>');
  expect((await raw('/')).headers['content-security-policy']).toMatch(
    /script-src 'self' 'unsafe-eval' 'nonce-[^']+';/
  );
  expect((await raw(`/data${site.own}/a.zarr/page.html`)).headers).toMatchObject({
    'content-type': 'application/octet-stream',
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringContaining('sandbox')
  });
});

test('a body that is too large is refused before it is sent, and one too deep as it is read', async () => {
  put(join(site.own, 'b.zarr/.zgroup'), '{"zarr_format": 2}');
  const paths = [
    '/api/v2/project/',
    '/checks',
    '/previews',
    `/data${site.own}/b.zarr`,
    `/edits${site.own}/b.zarr?action=save`
  ];
  const announce = async (path, bytes) =>
    (await raw(path, { 'content-type': 'application/json', 'content-length': bytes }, 'POST'))
      .statusCode;
  for (const path of paths) {
    expect(await announce(path, 32 * 2 ** 20 + 1)).toBe(413);
    const reply = await site.owner.send(path, { method: 'POST', body: '['.repeat(100_000) });
    expect([reply.status, await reply.text()]).toEqual([
      422,
      expect.stringContaining('200 levels')
    ]);
  }
  expect(await announce('/auth/token/login/', 20_000)).toBe(413);
  const endless = ReadableStream.from(Array(40).fill(new Uint8Array(2 ** 20).fill(32)));
  expect(
    (
      await site.owner.send(paths[0], {
        method: 'POST',
        body: endless,
        duplex: 'half',
        headers: { 'content-type': 'application/json' }
      })
    ).status
  ).toBe(413);
});
