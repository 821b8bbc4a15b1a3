import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { version } from '../../package.json';
import { createClient } from '../../src/lib/client/client';
import { mainJob, writeAcquisition } from '../support/acquisition';
import { scratch, startServer } from '../support/platework';
import { prepareWork } from '../support/site';

const modules = (name) => join(inject('folder'), name, 'node_modules');
const programOf = (source) => join(modules(source), '.bin/platework');
const pathWith = (node) =>
  [...(node ? [join(modules(node), '.bin')] : []), join(inject('folder'), 'tools')].join(delimiter);
const run = (node, ...args) =>
  spawnSync(programOf('tarball'), args, { env: { PATH: pathWith(node) }, encoding: 'utf8' });

test.each([
  ['tarball', ''],
  ['git', ''],
  ['tarball', 'current']
])('the %s serves the app, previews and runs the main job %s', async (source, node) => {
  const folder = scratch(onTestFinished);
  const server = await startServer({
    home: join(folder, 'home'),
    allow: [folder],
    env: { PATH: pathWith(node) },
    program: programOf(source)
  });
  onTestFinished(() => server.stop());
  const script = /_app\/immutable\/entry\/start[^"]+/.exec(
    await (await server.fetch('/')).text()
  )[0];
  expect((await server.fetch(`/${script}`)).status).toBe(200);

  const api = createClient(server.fetch);
  const work = await prepareWork(api, mainJob(await writeAcquisition(join(folder, 'raw'))));
  const steps = (await api.getWorkflow(work.ids)).task_list.slice(0, 3);
  const events = await (
    await server.fetch('/previews', {
      method: 'POST',
      body: JSON.stringify({ ...work.ids, steps })
    })
  ).text();
  expect(JSON.parse(events.trim().split('\n').at(-1))).toMatchObject({
    result: { labels: [{ count: 3 }] }
  });
  expect((await work.run()).status).toBe('done');
  const table = await server.fetch(
    `/data${work.dir}/small_mip.zarr/B/03/0/tables/nuclei_features/X/.zarray`
  );
  expect((await table.json()).shape[0]).toBe(3);
});

test('it gives its version and its help, and one line on an old Node or an unwritable home', () => {
  expect([run('', '--version').stdout, run('', '--help').stdout]).toEqual([
    `${version}\n`,
    expect.stringContaining('run a workflow without a browser')
  ]);
  expect(run('old')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Platework needs Node 20\.19 or later, and this is 16[^\n]+\n$/)
  });
  expect(run('', '--home', '/dev/null/home')).toMatchObject({
    status: 1,
    stderr: 'Platework cannot write to /dev/null/home. Choose another folder with --home.\n'
  });
});

test.each(['tarball', 'git'])('the %s has its licence, and those of what it bundles', (source) => {
  const read = (file) => readFileSync(join(modules(source), 'platework', file), 'utf8');
  expect(read('LICENSE')).toContain('BSD 3-Clause');
  for (const name of [
    'openseadragon',
    'zarrita',
    'bootstrap-icons',
    '@fontsource-variable/inter',
    'hyparquet',
    'svelte',
    'ajv'
  ])
    expect(read('dist/NOTICES.txt')).toMatch(new RegExp(`^${name} \\d.+\\n\\n[^=]`, 'm'));
});
