import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resourceCreate } from '$lib/contract/computing';
import { needsIn, secondsIn } from '$lib/contract/needs';
import { optionsOf, requestOf, scriptOf } from './request';

const batching_config = {
  target_cpus_per_job: 4,
  max_cpus_per_job: 8,
  target_mem_per_job: '8G',
  max_mem_per_job: '16G',
  target_num_jobs: 2,
  max_num_jobs: 4
};
const site = (config) =>
  resourceCreate.parse({
    type: 'slurm',
    name: 'x',
    jobs_runner_config: { batching_config, ...config }
  }).jobs_runner_config;
const options = (meta, config) => optionsOf(requestOf(needsIn(meta), site(config)), 5, 2);

test("a step's needs win over the settings for GPUs, and those over the site's defaults", () => {
  const config = {
    default_slurm_config: { partition: 'main', mem: 100, time: '1:00:00', constraint: 'a' },
    gpu_slurm_config: { partition: 'gpu', gres: 'gpu:2', mem: 200 }
  };
  expect(
    options({ needs_gpu: true, constraint: 'b', cpus_per_task: 3, partition: 'mine' }, config)
  ).toEqual([
    '--nodes=1',
    '--ntasks=2',
    '--cpus-per-task=3',
    '--mem=400M',
    '--time=1:00:00',
    '--partition=gpu',
    '--constraint=b',
    '--gres=gpu:2'
  ]);
  expect(options({ needs_gpu: true })).toEqual(
    expect.arrayContaining(['--gres=gpu:1', '--mem=4000M'])
  );
});

test("a step's time is for one unit, so a job of three turns gets three times as much", () => {
  expect(options({ time: '0:10:00' })).toContain('--time=30');
  expect([5, '5:30', '1:02:03', '2-3', '2-3:04', 'infinite', 0].map(secondsIn)).toEqual([
    300,
    330,
    3723,
    183_600,
    183_840,
    undefined,
    undefined
  ]);
});

test.each([
  { constraint: 'a\n#SBATCH --uid=0' },
  { gres: '$(id)' },
  { mem: '1 GB' },
  { time: 'soon' },
  { account: 'theirs' }
])('%j is refused by its name', (meta) => {
  expect(() => needsIn(meta)).toThrow(`"${Object.keys(meta)[0]}"`);
});

test.skipIf(process.platform === 'win32')('any text in a path reaches the program as it is', () => {
  const awkward = fc.string({
    unit: fc.constantFrom(...`a é'"\`$();&|<>*#!~%\\\n\t{}`),
    minLength: 1
  });
  const property = fc.property(awkward, (text) => {
    const script = scriptOf(requestOf({}, site()), {
      setUp: [],
      exports: { KEPT: 'x' },
      cacheFolder: `/${text}`,
      command: ['sh', '-c', 'printf "%s|%s" "$0" "$KEPT"', text]
    });
    expect(execFileSync('sh', { input: script, encoding: 'utf8' })).toBe(`${text}|/${text}/x`);
  });
  fc.assert(property, { seed: 10, numRuns: 60 });
});
