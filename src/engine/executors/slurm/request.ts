import { join } from 'node:path';
import { quote } from 'shlex';
import type { SlurmConfig } from '$lib/contract/computing';
import { secondsIn, type Needs } from '$lib/contract/needs';

type Defaults = SlurmConfig['default_slurm_config'];

/** What each unit of a step asks of the cluster. */
export interface Request extends Omit<Defaults, 'cpus_per_task' | 'mem'> {
  cpus_per_task: number;
  mem: number;
  /** The time is the step's own, and so is meant for one unit and not for a whole job. */
  isTimePerUnit: boolean;
}

const given = <T extends object>(values: T | null | undefined): Partial<T> =>
  Object.fromEntries(
    Object.entries(values ?? {}).filter(([, value]) => value != null)
  ) as Partial<T>;

/** The step's own needs win over the site's settings for GPUs, and those over its defaults. */
export function requestOf(needs: Needs, config: SlurmConfig): Request {
  const { needs_gpu, tasks_per_job, parallel_tasks_per_job, account, ...own } = needs;
  const layers = [config.default_slurm_config, needs_gpu ? config.gpu_slurm_config : {}, own].map(
    (layer) => given(layer as Defaults)
  );
  const merged: Defaults = Object.assign({}, ...layers);
  const { target_mem_per_job, target_cpus_per_job, max_mem_per_job } = config.batching_config;
  const cpus_per_task = merged.cpus_per_task ?? 1;
  const fairShare = Math.ceil((cpus_per_task * target_mem_per_job) / target_cpus_per_job);
  const lacksGpu = needs_gpu && !config.gpu_slurm_config && !merged.gres && !merged.gpus;
  return {
    ...merged,
    ...(lacksGpu && { gres: 'gpu:1' }),
    cpus_per_task,
    mem: merged.mem ?? Math.min(fairShare, max_mem_per_job),
    extra_lines: layers.flatMap(({ extra_lines }) => extra_lines ?? []),
    isTimePerUnit: own.time != null
  };
}

/** As arguments of `sbatch`, where no value can become a line of the script. */
export function optionsOf(request: Request, units: number, atOnce: number): string[] {
  const {
    cpus_per_task,
    mem,
    time,
    partition,
    account,
    constraint,
    gres,
    gpus,
    nodelist,
    exclude
  } = request;
  const seconds = request.isTimePerUnit && secondsIn(time);
  const options = {
    nodes: 1,
    ntasks: atOnce,
    'cpus-per-task': cpus_per_task,
    ...(request.use_mem_per_cpu
      ? { 'mem-per-cpu': `${Math.ceil(mem / cpus_per_task)}M` }
      : { mem: `${mem * atOnce}M` }),
    time: seconds ? Math.ceil((seconds * Math.ceil(units / atOnce)) / 60) : time,
    ...{ partition, account, constraint, gres, gpus, nodelist, exclude }
  };
  return Object.entries(given(options)).map(([name, value]) => `--${name}=${value}`);
}

interface ScriptParts {
  /** Lines of shell, which only administrators can write. */
  setUp: string[];
  exports: SlurmConfig['user_local_exports'];
  cacheFolder: string;
  command: string[];
}

export function scriptOf(
  request: Request,
  { setUp, exports, cacheFolder, command }: ScriptParts
): string {
  const lines = [...(request.extra_lines ?? []), ...setUp].flatMap((text) => text.split(/\r?\n/));
  const isOption = (line: string): boolean => line.trimStart().startsWith('#SBATCH');
  return [
    request.shebang_line ?? '#!/bin/sh',
    // SLURM reads options only up to the first command.
    ...lines.filter(isOption).map((line) => line.trim()),
    ...lines.filter((line) => !isOption(line)),
    ...Object.entries(exports).map(
      ([name, path]) => `export ${name}=${quote(join(cacheFolder, path))}`
    ),
    `exec ${command.map(quote).join(' ')}\n`
  ].join('\n');
}
