import { z } from 'zod';
import { slurmName } from './accounts';
import { jsonObject } from './manifest';
import { megabytes, slurmTerm, slurmTime } from './needs';
import { fullPath, name } from './requests';

// A resource is a place where jobs run. A profile gives users one, and each user has a profile.

const count = z.int().positive();

const slurmDefaults = z.strictObject({
  partition: slurmTerm.nullish(),
  account: slurmName.nullish(),
  cpus_per_task: count.nullish(),
  mem: megabytes.nullish(),
  time: slurmTime.nullish(),
  constraint: slurmTerm.nullish(),
  gres: slurmTerm.nullish(),
  gpus: slurmTerm.nullish(),
  nodelist: slurmTerm.nullish(),
  exclude: slurmTerm.nullish(),
  nodes: z.literal(1, 'Each batch runs on one node.').nullish(),
  extra_lines: z.array(z.string()).optional(),
  shebang_line: z
    .string()
    .regex(/^#!.+$/, 'It must start with #!.')
    .optional(),
  use_mem_per_cpu: z.boolean().optional()
});

const batchLimits = z.strictObject({
  target_cpus_per_job: count,
  max_cpus_per_job: count,
  target_mem_per_job: megabytes,
  max_mem_per_job: megabytes,
  target_num_jobs: count,
  max_num_jobs: count
});

const slurmConfig = z.strictObject({
  default_slurm_config: slurmDefaults.default({}),
  gpu_slurm_config: slurmDefaults.nullish(),
  batching_config: batchLimits,
  /** Variables, each set to a path inside the cache folder. */
  user_local_exports: z.record(z.string().regex(/^[A-Za-z_]\w*$/), z.string()).default({}),
  /** How long a file may take to show on another machine. */
  file_patience_seconds: count.default(120)
});

const localConfig = z.strictObject({
  parallel_tasks_per_job: count.nullish(),
  memory_budget: megabytes.nullish()
});

const common = {
  name,
  prevent_new_submissions: z.boolean().default(false),
  jobs_local_dir: fullPath.nullish(),
  jobs_poll_interval: count.default(5),
  tasks_local_dir: fullPath.nullish()
};

export const resourceCreate = z.discriminatedUnion(
  'type',
  [
    z.object({ ...common, type: z.literal('local'), jobs_runner_config: localConfig.default({}) }),
    z.object({ ...common, type: z.literal('slurm'), jobs_runner_config: slurmConfig })
  ],
  'Choose "local" or "slurm". Jobs run as the account of Platework itself, so for sudo or SSH put it in front of fractal-server.'
);

export const resource = z.object({
  id: z.number(),
  name: z.string(),
  type: z.string(),
  prevent_new_submissions: z.boolean(),
  timestamp_created: z.string(),
  jobs_local_dir: z.string(),
  jobs_runner_config: jsonObject,
  jobs_poll_interval: z.number(),
  tasks_local_dir: z.string(),
  // Only fractal-server has a use for these.
  host: z.string().nullable().default(null),
  jobs_slurm_python_worker: z.string().nullable().default(null),
  tasks_python_config: jsonObject.default({}),
  tasks_pixi_config: jsonObject.default({})
});

export const profileCreate = z.object({
  name,
  resource_type: z.string(),
  username: z.null('Jobs run as the account of Platework itself.').optional()
});

const unused = z.string().nullable().default(null);

export const profile = z.object({
  id: z.number(),
  name: z.string(),
  resource_id: z.number(),
  resource_type: z.string(),
  username: unused,
  ssh_key_path: unused,
  jobs_remote_dir: unused,
  tasks_remote_dir: unused,
  pixi_cache_dir: unused
});

export type ResourceSettings = z.output<typeof resourceCreate>;
export type SlurmConfig = z.output<typeof slurmConfig>;
export type LocalConfig = z.output<typeof localConfig>;
export type BatchLimits = z.output<typeof batchLimits>;
export type Resource = z.infer<typeof resource>;
export type Profile = z.infer<typeof profile>;
