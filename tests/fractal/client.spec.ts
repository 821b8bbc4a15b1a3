import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/lib/client/client';
import { endpoints } from '../../src/lib/contract/endpoints';
import { diskStore } from '../../src/lib/disk/disk-store';
import { Image } from '../../src/lib/ngff/image';
import { expect } from '../e2e/fixtures';
import { cardioF1 } from '../support/f1';
import { shared, sharedIsMissing } from '../support/shared';
import { onEngine as test } from './fixtures';
import { prepared, run, until } from './programs';

test('fractal-client runs the main job on the engine', async ({ app }) => {
  test.skip(sharedIsMissing, 'It needs the cardio acquisition in ../shared.');
  const password = new URL(app.link).searchParams.get('token');
  const file = (name) => join(app.folder, name);
  let signIn = ['--user', 'owner@example.org', `--password=${password}`];
  const options = {
    env: { ...process.env, FRACTAL_SERVER: app.origin, FRACTAL_CACHE_PATH: file('cache') },
    cwd: app.folder
  };
  const fractal = (...args) =>
    run(prepared('bin/fractal'), [...signIn, '--batch', ...args], options).then((text) =>
      text.trim()
    );

  const project = await fractal('project', 'new', 'Heart');
  const dataset = await fractal('project', 'add-dataset', project, 'Plate');
  const [workflow] = (
    await fractal(
      'workflow',
      'import',
      '--project-id',
      project,
      '--json-file',
      shared('cardio-workflow.json')
    )
  ).split(' ');

  // From here on it signs in as it does after `fractal auth set-token`.
  const { access_token } = await createClient(app.fetch).signIn({
    body: { username: '', password }
  });
  writeFileSync(file('token.txt'), access_token);
  signIn = ['--token-path', file('token.txt')];
  const job = await fractal('job', 'submit', project, workflow, dataset);
  expect(
    await until(() =>
      fractal('job', 'show', project, job).then((status) => status !== 'submitted' && status)
    )
  ).toBe('done');
  const { zarr_dir } = JSON.parse(await fractal('dataset', 'show', project, dataset));
  const image = await Image.open(diskStore(join(zarr_dir, 'cardio_mip.zarr/B/03/0')));
  expect(await cardioF1(await (await image.label('nuclei')).finest.readPlane())).toBeGreaterThan(
    0.9
  );

  await fractal('job', 'download-logs', project, job, '--output', file('logs'));
  expect(existsSync(file('logs/2_segment_nuclei/par-000000-0000000-log.txt'))).toBe(true);
  const template = await fractal(
    'template',
    'new',
    '--workflow-id',
    workflow,
    '--name',
    'Cardio',
    '--version',
    '1'
  );
  const [copy] = (
    await fractal('workflow', 'import-from-template', project, template, '--name', 'Copy')
  ).split(' ');
  await fractal('workflow', 'add-task', project, copy, '--task-name', 'Measure objects');
  await fractal('workflow', 'export', project, copy, '--json-file', file('copy.json'));
  expect(JSON.parse(readFileSync(file('copy.json'), 'utf8')).task_list).toHaveLength(5);
});

test('the OpenAPI document is valid, and its routes are those of fractal-server', async ({
  app,
  fractal
}) => {
  const [ours, theirs] = await Promise.all(
    [app, fractal].map(async ({ origin }) => (await fetch(`${origin}/openapi.json`)).json())
  );
  writeFileSync(join(app.folder, 'openapi.json'), JSON.stringify(ours));
  expect(
    await run(prepared('bin/openapi-spec-validator'), [join(app.folder, 'openapi.json')])
  ).toContain('OK');

  const routesOf = ({ paths }) =>
    Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method} ${path.replace(/\{\w+\}/g, '{}')}`)
    );
  const [mine, real] = [routesOf(ours), routesOf(theirs)];
  expect(mine).toHaveLength(Object.keys(endpoints).length);
  expect(mine.filter((route) => !real.includes(route) && !/platework|openapi/.test(route))).toEqual(
    []
  );
  expect(real.filter((route) => route.includes(' /api/v2/') && !mine.includes(route))).toEqual([]);
});

test("fractal-client's user, group, resource and profile commands work on the engine", async ({
  app
}) => {
  const password = new URL(app.link).searchParams.get('token');
  const options = {
    env: {
      ...process.env,
      FRACTAL_SERVER: app.origin,
      FRACTAL_CACHE_PATH: join(app.folder, 'cache')
    },
    cwd: app.folder
  };
  const as =
    (user, secret) =>
    (...args) =>
      run(
        prepared('bin/fractal'),
        ['--user', user, `--password=${secret}`, ...args.map(String)],
        options
      ).then((text) => (/^[[{]/.test(text) ? JSON.parse(text) : text));
  const owner = as('owner@example.org', password);
  const email = 'new@example.org';

  const { id } = await owner('user', 'register', email, 'first password', join(app.folder, 'new'));
  expect(await as(email, 'first password')('user', 'whoami')).toMatchObject({
    id,
    is_verified: true,
    is_superuser: false
  });
  await owner('user', 'edit', id, '--new-password', 'second password', '--make-superuser');
  expect(await as(email, 'second password')('user', 'list')).toMatchObject([
    { id: 1 },
    { email, is_superuser: true }
  ]);

  const group = await owner('group', 'new', 'Lab');
  expect(await owner('group', 'add-user', group.id, id)).toMatchObject({ user_ids: [id] });
  expect(await owner('user', 'show', id)).toMatchObject({
    group_ids_names: [
      [1, 'All'],
      [group.id, 'Lab']
    ]
  });
  await owner('group', 'remove-user', group.id, id);
  expect(await owner('group', 'get', group.id)).toMatchObject({ user_ids: [] });
  await owner('user', 'set-groups', id, 1, group.id);
  expect(await owner('group', 'list', '--user-ids')).toMatchObject([
    { user_ids: [1, id] },
    { user_ids: [id] }
  ]);

  const saved = (json) => (
    writeFileSync(join(app.folder, 'body.json'), JSON.stringify(json)),
    'body.json'
  );
  const resource = await owner('resource', 'new', saved({ type: 'local', name: 'Second' }));
  expect(
    await owner('profile', 'new', resource.id, saved({ name: 'Second', resource_type: 'local' }))
  ).toMatchObject({ resource_id: resource.id });
});
