import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Libsql from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../support/engine';
import { platework, scratch, spawnPlatework, startServer } from '../support/platework';
import { projectRoot } from '../support/shared';
import { each, prepareWork, refusal, startSite, until } from '../support/site';
import { writeImage } from '../support/stores';

const isLinux = process.platform === 'linux';
const pidsIn = (file) =>
  existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1).map(Number) : [];
/** A container may never reap an orphan, which then stays listed. */
const isRunning = (pid) =>
  /^\s*[^Z\s]/.test(
    spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout
  );

test.skipIf(!isLinux)(
  'a task that hangs, spins or floods its log fails alone, with its cause',
  async () => {
    const { owner } = await startSite(onTestFinished, { env: { PLATEWORK_IDLE_MINUTES: '0.05' } });
    const cases = [
      [{ sleep: 600_000, stubborn: true }, {}, 'neither computed nor logged for 3 s'],
      [{ spin: true }, { time: '0:05' }, 'time limit of 5 s'],
      [{ flood: true }, {}, 'more than 64 MB of log']
    ];
    for (const [plan, meta, cause] of cases) {
      const work = await prepareWork(owner.api, [each({ b: plan }, meta)], {
        images: ['a', 'b', 'c']
      });
      await work.run();
      expect(await work.progress()).toMatchObject({
        done: 2,
        failed: 1,
        notices: [{ message: expect.stringContaining(cause), zarr_urls: [`${work.dir}/b`] }]
      });
      expect((await work.logOf('b')).length).toBeLessThan(1.1 * 2 ** 20);
    }
  }
);

test('after kill -9, no task or child of one goes on, and continuing repeats only what was cut off', async () => {
  const site = await startSite(onTestFinished);
  const [a, b, c, child, go] = ['a', 'b', 'c', 'child', 'go'].map((name) => join(site.own, name));
  const script = { a: { mark: a }, b: { mark: b, child, stubborn: true, until: go } };
  const work = await prepareWork(
    site.owner.api,
    [each({ a: { mark: c } }), each(script), ['parallel']],
    { images: ['a', 'b'] }
  );
  await work.submit();
  await work.progressWhere(({ done }) => done === 1 && existsSync(child), 1);
  await site.stop('SIGKILL');
  await site.start();

  expect(await work.ended()).toMatchObject({ status: 'failed', is_interrupted: true });
  expect(await work.progress(1)).toMatchObject({ is_interrupted: true, done: 1, running: 0 });
  await until(() => !isRunning(pidsIn(b)[0]), 10);
  await sleep(200);
  const { size } = statSync(child);
  await sleep(300);
  expect(statSync(child).size).toBe(size);

  const edit = (args_parallel) =>
    site.owner.api.updateStep({ ...work.ids, step_id: work.stepIds[2], body: { args_parallel } });
  await edit({ other: 1 });
  expect((await refusal(site.owner.api.continueJob(work.ids))).message).toContain(
    'The steps have changed'
  );
  await edit(null);
  writeFileSync(go, '');
  await site.owner.api.continueJob(work.ids);
  const job = await work.ended();
  expect([
    job.status,
    Object.values(job.task_statuses).map((step) => step.num_done_images)
  ]).toEqual(['done', [2, 2, 2]]);
  expect([a, b, c].map((file) => pidsIn(file).length)).toEqual([1, 2, 1]);
  expect((await refusal(site.owner.api.continueJob(work.ids))).status).toBe(422);
});

test('a keeper that is killed takes its tasks along, and the other units run', async () => {
  const { workflow, run, api, place, dir, home, units } = await startEngine({ cores: 1 });
  for (const name of ['a', 'b'])
    await api.addImage({ ...place, body: { zarr_url: `${dir}/${name}` } });
  const mark = join(home, 'mark');
  const ids = await workflow(each({ a: { mark, sleep: 600_000 } }));
  const job = run(ids);
  const pid = await until(() => pidsIn(mark)[0]);
  process.kill(Number(execFileSync('ps', ['-o', 'ppid=', '-p', String(pid)])), 'SIGKILL');
  expect((await job).log).toContain('The process that watched over the task was ended (SIGKILL)');
  expect([(await units(ids, 0)).map(({ status }) => status), isRunning(pid)]).toEqual([
    ['failed', 'done'],
    false
  ]);
});

test('a killed `platework run` is completed by repeating it, beside a server that shows it', async () => {
  const site = await startSite(onTestFinished);
  const [first, second, go, file] = ['first', 'second', 'go', 'workflow.json'].map((name) =>
    join(site.own, name)
  );
  const step = (all) => ({
    task: { pkg_name: 'scripted', name: 'converter_non_parallel', version: '1.2.0' },
    args_non_parallel: { script: { all } }
  });
  writeFileSync(
    file,
    JSON.stringify({
      name: 'Twice',
      task_list: [step({ mark: first }), step({ mark: second, until: go })]
    })
  );
  const command = ['run', file, '--zarr-dir', join(site.own, 'out'), '--home', site.home];
  const child = spawnPlatework(command);
  onTestFinished(() => void child.kill());
  await until(() => existsSync(second));
  expect(await platework(...command)).toMatchObject({
    code: 1,
    stderr: 'Job 1 is still running. Wait for it, or stop it.\n'
  });
  child.kill('SIGKILL');
  await once(child, 'close');
  await until(() => !isRunning(pidsIn(second)[0]));
  writeFileSync(go, '');
  expect(await platework(...command)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Continuing job 1')
  });
  expect([
    pidsIn(first).length,
    pidsIn(second).length,
    await site.owner.api.listJobs()
  ]).toMatchObject([1, 2, [{ status: 'done' }]]);
});

test('units start largest first, later by their timings, and within the memory budget', async () => {
  const { workflow, run, api, place, dir, units } = await startEngine({ cores: 3 });
  for (const [name, edge] of Object.entries({ small: 10, large: 300, larger: 400 })) {
    writeImage(join(dir, name), { levels: [{ shape: [edge, edge], value: () => 1 }] });
    await api.addImage({ ...place, body: { zarr_url: `${dir}/${name}` } });
  }
  const budget = (memory_budget) =>
    api.replaceResource({
      resource_id: 1,
      body: { type: 'local', name: 'Small', jobs_runner_config: { memory_budget } }
    });
  const ids = await workflow(each({ small: { sleep: 3500, megabytes: 200 } }));
  async function spans() {
    await run(ids);
    const seen = (await units(ids, 0)).map(({ log }) => JSON.parse(log));
    return seen
      .sort((a, b) => a.started - b.started)
      .map(({ supplied, started }, i) => [
        supplied.zarr_url.split('/').at(-1),
        i > 0 && started < seen[i - 1].ended
      ]);
  }
  await budget(20);
  expect(await spans()).toEqual([
    ['larger', false],
    ['large', false],
    ['small', false]
  ]);
  expect((await spans())[0][0]).toBe('small');
  const [{ requested, used }] = (await api.getProgress(ids))[ids.steps[0]].usage;
  expect([
    requested,
    used.seconds > 3.5,
    !isLinux || (used.megabytes > 200 && used.megabytes < 400)
  ]).toEqual([{ megabytes: 100 }, true, true]);
});

test('a second server on a home folder is refused, and `platework view` does without the folder', async () => {
  const site = await startSite(onTestFinished);
  expect(await platework('serve', '--no-open', '--port', '0', '--home', site.home)).toMatchObject({
    code: 1,
    stderr: `Platework is already running on ${site.home}. Use that one, stop it, or choose another --home.\n`
  });
  const viewing = await startServer({ home: site.home, command: ['view', site.own] });
  onTestFinished(() => viewing.stop());
  expect((await viewing.fetch('/api/v2/project/')).status).toBe(200);
});

test('an older database is backed up and then opens whole', async () => {
  const home = scratch(onTestFinished);
  const [old, migrations] = [
    new Libsql(join(home, 'platework.db')),
    join(projectRoot, 'src/engine/db/migrations')
  ];
  for (const name of readdirSync(migrations).slice(0, 3))
    old.exec(readFileSync(join(migrations, name), 'utf8'));
  old.exec(`PRAGMA user_version = 3;
    INSERT INTO projects (name, timestamp_created) VALUES ('Earlier', '2026-01-01');
    INSERT INTO datasets (name, timestamp_created, project_id, zarr_dir) VALUES ('Plate', '2026-01-01', 1, '/data');
    INSERT INTO images (dataset_id, zarr_url, attributes, types) VALUES (1, '/data/a', '{"well":"A01"}', '{}');
    INSERT INTO task_groups (pkg_name, version, origin, active, timestamp_created, timestamp_last_used) VALUES ('theirs', '1', 'other', 1, '', '')`);
  old.close();
  const { api, images } = await startEngine({ home });
  expect([
    await api.listProjects(),
    await images(),
    await api.getTaskGroup({ group_id: 1 })
  ]).toMatchObject([
    [{ name: 'Earlier' }],
    [{ zarr_url: '/data/a', attributes: { well: 'A01' } }],
    { user_group_id: 1 }
  ]);
  const [name, ...others] = readdirSync(join(home, 'backups'));
  const backup = new Libsql(join(home, 'backups', name));
  expect([
    others,
    ...['PRAGMA user_version', 'SELECT name FROM projects'].map((query) =>
      backup.prepare(query).raw().get()
    )
  ]).toEqual([[], [3], ['Earlier']]);
});

test('a database from a newer version, or a file that is none, is refused and not touched', async () => {
  const home = scratch(onTestFinished);
  const file = join(home, 'platework.db');
  const newer = new Libsql(file);
  newer.exec('PRAGMA user_version = 999; PRAGMA journal_mode = WAL; CREATE TABLE later (x)');
  const read = () => [file, `${file}-wal`].map((each) => readFileSync(each));
  const serve = () => platework('serve', '--no-open', '--port', '0', '--home', home);
  const before = read();
  expect(await serve()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^[^\n]+ newer Platework[^\n]+\n$/)
  });
  expect(read()).toEqual(before);
  writeFileSync(file, 'Notes');
  expect([(await serve()).stderr, readFileSync(file, 'utf8')]).toEqual([
    expect.stringContaining('is not a database'),
    'Notes'
  ]);
});

test('a full disk is reported as such, and all goes on once there is room', async ({ skip }) => {
  const disk = join(scratch(onTestFinished), 'disk');
  mkdirSync(disk);
  skip(
    spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=12m', 'tmpfs', disk]).status !== 0,
    'It needs the right to mount a small disk.'
  );
  onTestFinished(() => void execFileSync('umount', ['--lazy', disk]));
  const { owner, own } = await startSite(onTestFinished, { folder: disk });
  const fill = join(own, 'filler');
  const work = await prepareWork(owner.api, [each({ a: { fill } })], { images: ['a'] });
  expect(await work.run()).toMatchObject({
    status: 'failed',
    log: expect.stringContaining('The disk is full')
  });
  expect(JSON.stringify((await work.progress()).notices)).toContain('The disk is full');
  const save = (description) => owner.api.updateProject({ ...work.ids, body: { description } });
  expect(await refusal(save('x'.repeat(8e6)))).toMatchObject({
    status: 507,
    message: expect.stringContaining('That was not saved. The disk is full')
  });
  rmSync(fill);
  expect(await save('Room')).toMatchObject({ description: 'Room' });
});
