import { chmodSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { killRepeatedly, repeatableJob } from '../support/kills';
import { scratch } from '../support/platework';
import { each, prepareWork, until } from '../support/site';
import { writeImage } from '../support/stores';
import { startCluster } from './slurm';

const FOREVER = { sleep: 600_000 };
const isRunning = ({ running }) => running > 0;
const messagesOf = ({ notices }) => notices.map(({ message }) => message).join('\n');
const linesIn = (file) => readFileSync(file, 'utf8').trim().split('\n').length;

// Each test has a cluster of its own, and spends most of its time waiting for it.
describe.concurrent('on SLURM', () => {
  test('a job that passes its time limit says so', async ({ expect, onTestFinished }) => {
    const { api, configure } = await startCluster(onTestFinished);
    await configure({ default_slurm_config: { time: 1 } });
    const work = await prepareWork(api, [each({ a: FOREVER })], { images: ['a', 'b'] });
    await work.submit();
    await work.ended(200);
    expect(await work.progress()).toMatchObject({
      done: 1,
      notices: [
        { message: expect.stringContaining('at its time limit'), zarr_urls: [`${work.dir}/a`] }
      ],
      usage: [{ requested: { seconds: 60 } }]
    });
  });

  test('the main job gives the same result as on this machine, whatever its folders are called', async ({
    expect,
    onTestFinished
  }) => {
    const folder = join(scratch(onTestFinished), `it's "100%j" $(touch hit); é`);
    const cluster = await startCluster(onTestFinished, { folder });
    const { prepare, resultOf } = await repeatableJob(cluster);
    const results = [];
    for (const place of [cluster.locally, (work) => work()]) {
      const work = await prepare();
      await place(work.submit);
      results.push({ ...(await resultOf(work)), jobs: (await work.progress(3)).cluster.length });
    }
    expect(results[0]).toMatchObject({ status: 'done', jobs: 0 });
    expect(results[1]).toEqual({ ...results[0], jobs: 2 });
  });

  test('a server that is killed at 10 random moments finds its jobs again', async ({
    expect,
    onTestFinished
  }) => {
    const cluster = await startCluster(onTestFinished);
    await killRepeatedly(cluster, expect, { times: 10, seed: 29 });
    const states = await cluster.slurm('squeue', '-h', '--states=all', '-o', '%T');
    expect(states).not.toMatch(/FAILED|CANCELLED/);
  });

  test("a Python task gets its needs, the site's settings and its set-up lines", async ({
    expect,
    onTestFinished
  }) => {
    const { api, configure, show, own, home } = await startCluster(onTestFinished, {
      env: { MAIL_PASSWORD: 'hidden' }
    });
    await configure({
      default_slurm_config: {
        partition: 'main',
        extra_lines: ['export SITE=loaded', '#SBATCH --nice=5']
      },
      gpu_slurm_config: { partition: 'short', gres: 'gpu:1' },
      user_local_exports: { MODELS: 'models' }
    });
    await api.updateCurrentUser({ body: { slurm_accounts: ['lab', 'grant'] } });
    writeFileSync(
      join(own, 'task.py'),
      'import json, os, time\nheld = b"x" * 150_000_000\ntime.sleep(2.5)\nprint(json.dumps(dict(os.environ)))'
    );
    const { id: task_id } = await api.createTask({
      body: { name: 'python', version: '1', command_parallel: `python3 ${own}/task.py` }
    });
    const work = await prepareWork(api, [], { images: ['a'] });
    const meta_parallel = {
      cpus_per_task: 2,
      mem: '1G',
      needs_gpu: true,
      time: '0:07:00',
      constraint: 'fast'
    };
    work.stepIds.push(
      (await api.addSteps({ ...work.ids, body: [{ task_id, meta_parallel }] }))[0].id
    );
    expect(
      (await work.run({ slurm_account: 'grant', worker_init: 'export JOB=prepared' })).status
    ).toBe('done');

    const { cluster, usage } = await work.progress();
    expect(cluster).toMatchObject([{ state: 'done', node: 'two' }]);
    expect(await show(cluster[0].id)).toMatchObject({
      Partition: 'short',
      Account: 'grant',
      'CPUs/Task': '2',
      MinMemoryNode: '1000M',
      TimeLimit: '00:07:00',
      Features: 'fast',
      TresPerNode: 'gres:gpu:1',
      Nice: '5'
    });
    const log = await work.logOf('a');
    expect([JSON.parse(log), log.includes('hidden')]).toMatchObject([
      { SITE: 'loaded', JOB: 'prepared', MODELS: `${home}/cache/models` },
      false
    ]);
    const [{ requested, used }] = usage;
    expect([requested, used.megabytes > 150 && used.megabytes < 250, used.seconds > 2.5]).toEqual([
      { megabytes: 1000, seconds: 420 },
      true,
      true
    ]);
  });

  test('large images go to different jobs, and jobs to both nodes', async ({
    expect,
    onTestFinished
  }) => {
    const { api, own } = await startCluster(onTestFinished);
    const go = join(own, 'go');
    const edges = { a: 300, b: 290, c: 10, d: 20 };
    const script = Object.fromEntries(
      Object.keys(edges).map((name) => [name, { env: true, until: go }])
    );
    const work = await prepareWork(
      api,
      [each(script, { cpus_per_task: 3, tasks_per_job: 2, parallel_tasks_per_job: 1 })],
      { images: Object.keys(edges) }
    );
    for (const [name, edge] of Object.entries(edges))
      writeImage(join(work.dir, name), { levels: [{ shape: [edge, edge], value: () => 1 }] });
    await work.submit();
    await work.progressWhere(({ running }) => running === 2);
    writeFileSync(go, '');
    await work.ended();
    const [a, b, c, d] = await Promise.all(
      Object.keys(edges).map(
        async (name) => JSON.parse((await work.logOf(name)).split('\n')[1]).SLURMD_NODENAME
      )
    );
    expect([[a, b].sort(), c, d]).toEqual([['one', 'two'], a, b]);
  });

  test('a queued job gives its reason, and Stop cancels both it and the running one', async ({
    expect,
    onTestFinished
  }) => {
    const { api, slurm } = await startCluster(onTestFinished);
    const work = await prepareWork(
      api,
      [each({ a: FOREVER, b: FOREVER }, { cpus_per_task: 4, nodelist: 'one' })],
      { images: ['a', 'b'] }
    );
    await work.submit();
    // SLURM may say "Priority" until its scheduler has come to the job.
    const { cluster } = await work.progressWhere(
      (now) =>
        isRunning(now) && now.cluster.some(({ reason }) => reason && !/Priority/.test(reason))
    );
    expect(cluster).toMatchObject([
      { state: 'running', node: 'one' },
      { state: 'queued', reason: 'The cluster is full (Resources)' }
    ]);
    expect(await (await api.getQueue()).text()).toContain('(Resources)');
    await api.stopJob(work.ids);
    expect(await work.ended()).toMatchObject({ is_stopped: true });
    expect([
      (await work.progress()).cluster.map(({ state }) => state),
      await slurm('squeue', '-h', '--states=all', '-o', '%T')
    ]).toEqual([['cancelled', 'cancelled'], 'CANCELLED\nCANCELLED']);
  });

  test('too little memory, a refusal, an outside scancel, a lost node and a broken set-up each show their cause', async ({
    expect,
    onTestFinished
  }) => {
    const { api, slurm, configure } = await startCluster(onTestFinished);
    async function failureOf(plan, meta, act) {
      const work = await prepareWork(api, [each({ a: plan }, meta)], { images: ['a'] });
      await work.submit();
      if (act) await act((await work.progressWhere(isRunning)).cluster[0]);
      expect((await work.ended()).status).toBe('failed');
      const progress = await work.progress();
      return `${progress.cluster[0]?.state}: ${messagesOf(progress)}`;
    }
    expect(await failureOf({ megabytes: 600, ...FOREVER }, { mem: 250 })).toMatch(
      /^failed: .*ran out of memory.*"mem"/
    );
    expect(await failureOf({}, { constraint: 'absent' })).toMatch(
      /^failed: SLURM refused the job: .*Invalid feature specification/
    );
    expect(await failureOf({}, { cpus_per_task: 5 })).toContain(
      'needs 5 CPUs, and a SLURM job here may have 4'
    );
    expect(await failureOf(FOREVER, {}, ({ id }) => slurm('scancel', id))).toMatch(
      /^cancelled: .*outside Platework/
    );
    expect(
      await failureOf(FOREVER, {}, ({ node }) =>
        slurm('scontrol', 'update', `nodename=${node}`, 'state=down', 'reason=test')
      )
    ).toMatch(/^failed: The node that ran the job was lost/);
    await configure({ default_slurm_config: { extra_lines: ['set -e', 'no_such_module load'] } });
    expect(await failureOf({}, {})).toMatch(
      /^failed: The job failed on the cluster: .*no_such_module/
    );
  });

  test('jobs outlast the server, and no unit runs twice', async ({ expect, onTestFinished }) => {
    const cluster = await startCluster(onTestFinished);
    const [mark, go] = ['mark', 'go'].map((name) => join(cluster.own, name));
    const work = await prepareWork(
      cluster.api,
      [each({ a: { mark, until: go }, b: { mark } }), ['parallel']],
      { images: ['a', 'b'] }
    );
    await work.submit();
    await work.progressWhere(({ done }) => done === 1);
    await cluster.stop('SIGTERM');
    await cluster.start();
    expect((await cluster.api.getJob(work.ids)).status).toBe('submitted');
    await cluster.stop('SIGKILL');
    writeFileSync(go, '');
    await until(async () => !(await cluster.slurm('squeue', '-h')));
    await cluster.start();
    expect([(await work.ended()).status, linesIn(mark)]).toEqual(['done', 2]);
  });

  test('a controller that is away delays a submission and a stop, and loses neither', async ({
    expect,
    onTestFinished
  }) => {
    const cluster = await startCluster(onTestFinished);
    const mark = join(cluster.own, 'mark');
    const stopped = await prepareWork(cluster.api, [each({ a: FOREVER })], { images: ['a'] });
    const late = await prepareWork(cluster.api, [each({ a: { mark } })], { images: ['a'] });
    await stopped.submit();
    await stopped.progressWhere(isRunning);
    await cluster.stopController();
    await late.submit();
    await cluster.api.stopJob(stopped.ids);
    const waiting = await late.progressWhere(({ cluster }) => cluster[0]?.reason);
    expect(waiting.cluster).toMatchObject([
      { state: 'queued', reason: expect.stringContaining('Unable to contact slurm controller') }
    ]);
    await cluster.stop('SIGKILL');
    await cluster.startController();
    await cluster.start();
    expect([await stopped.ended(), await late.ended(), linesIn(mark)]).toMatchObject([
      { is_stopped: true },
      { status: 'done' },
      1
    ]);
  });

  test('a submission whose answer is lost does its work once', async ({
    expect,
    onTestFinished
  }) => {
    const bin = scratch(onTestFinished);
    // The real sbatch takes the job, but the first answer is that of a controller that timed out.
    writeFileSync(
      join(bin, 'sbatch'),
      `#!/bin/sh\nPATH="\${PATH#*:}"\n[ -e ${bin}/once ] && exec sbatch "$@"\ntouch ${bin}/once; sbatch "$@" >/dev/null; echo 'sbatch: error: Socket timed out on send/recv operation' >&2; exit 1`
    );
    chmodSync(join(bin, 'sbatch'), 0o755);
    const { api, own, slurm } = await startCluster(onTestFinished, {
      env: { PATH: `${bin}:${process.env.PATH}` }
    });
    const work = await prepareWork(api, [each({ a: { mark: join(own, 'mark') } })], {
      images: ['a']
    });
    expect([
      (await work.run()).status,
      linesIn(join(own, 'mark')),
      await slurm('squeue', '-h', '--states=all', '-o', '%i')
    ]).toEqual(['done', 1, '1']);
  });

  test('results that a slow disk shows late are waited for, and those that never come are named', async ({
    expect,
    onTestFinished
  }) => {
    const cluster = await startCluster(onTestFinished);
    await cluster.configure({ file_patience_seconds: 10 });
    for (const arrives of [true, false]) {
      const go = join(cluster.own, `go-${arrives}`);
      const work = await prepareWork(cluster.api, [each({ a: { until: go, output: {} } })], {
        images: ['a']
      });
      await work.submit();
      await work.progressWhere(isRunning);
      const folder = join((await cluster.api.getJob(work.ids)).working_dir, '0_parallel');
      // The server is down while the job ends, so that its files can be held back before it looks.
      await cluster.stop();
      writeFileSync(go, '');
      await until(async () => !(await cluster.slurm('squeue', '-h')));
      const files = ['slurm-parallel/0.journal', 'par-000000-0000000-metadiff.json'].map((name) =>
        join(folder, name)
      );
      for (const file of files) renameSync(file, `${file}.late`);
      await cluster.start();
      for (const file of arrives ? files : [])
        await sleep(3000).then(() => renameSync(`${file}.late`, file));
      expect(await work.ended()).toMatchObject(
        arrives ? { status: 'done' } : { log: expect.stringContaining('did not appear in 10 s') }
      );
    }
  });
});
