import { z } from 'zod';
import { PHASES } from './manifest';

/** What a backend offers beyond fractal-server's contract. A backend without the route offers none. */
export const capabilities = z.object({
  /** Signing in takes the owner's token in place of a password. */
  token_sign_in: z.boolean(),
  /** Jobs on this machine can be stopped. */
  stop_jobs: z.boolean(),
  /** Progress is reported for each step, and changes are pushed. */
  progress: z.boolean(),
  /** The example acquisition can be generated. */
  example: z.boolean(),
  /** A save of a step can name the state that it expects to replace. */
  guarded_saves: z.boolean(),
  /** A job's runs are listed, also those of steps that were removed since. */
  job_runs: z.boolean(),
  /** Others than the owner have accounts. */
  shared: z.boolean(),
  /** Users change their own passwords, and their tokens are listed and can be revoked. */
  own_accounts: z.boolean(),
  /** Only administrators add packages. */
  guarded_packages: z.boolean(),
  /** Resources are `local` or `slurm`, and run jobs as the server's own account. */
  own_resources: z.boolean()
});

export type Capabilities = z.infer<typeof capabilities>;

export const NO_CAPABILITIES: Capabilities = {
  token_sign_in: false,
  stop_jobs: false,
  progress: false,
  example: false,
  guarded_saves: false,
  job_runs: false,
  shared: false,
  own_accounts: false,
  guarded_packages: false,
  own_resources: false
};

/** One error or warning, with the images that share it. */
const notice = z.object({
  severity: z.enum(['error', 'warning']),
  message: z.string(),
  zarr_urls: z.array(z.string())
});

const ranWith = z.object({
  task_id: z.number().nullable(),
  args: z.object({ non_parallel: z.unknown(), parallel: z.unknown() }),
  type_filters: z.unknown()
});

/** One of the jobs that a step has on a cluster. */
const clusterJob = z.object({
  /** Null until SLURM has taken it. */
  id: z.string().nullable(),
  state: z.enum(['queued', 'running', 'done', 'failed', 'cancelled']),
  /** Why it waits, or how it ended. */
  reason: z.string().optional(),
  node: z.string().optional(),
  units: z.number()
});

/** Of one unit. What was used is the most that any did. */
const amounts = z.object({ megabytes: z.number().optional(), seconds: z.number().optional() });

/**
 * How far a step's latest run has come. Fractal's history cannot say: it has no counts for
 * converters, and it marks every unit of a compound task as failed when one fails.
 */
export const stepProgress = ranWith.extend({
  job_id: z.number(),
  started: z.string(),
  /** Its place in the workflow then, from 0. */
  order: z.number(),
  /** The earlier runs that some images have their latest result from. */
  earlier: z.array(ranWith.extend({ images: z.number() })),
  /** An image that it made or changed. */
  last_image: z.string().nullable(),
  is_stopped: z.boolean(),
  is_interrupted: z.boolean(),
  total: z.number(),
  done: z.number(),
  failed: z.number(),
  /** The finished shares of the units that are running, added up. */
  under_way: z.number(),
  running: z.number(),
  cluster: z.array(clusterJob),
  /** For each phase that has started. */
  usage: z.array(z.object({ phase: z.enum(PHASES), requested: amounts, used: amounts })),
  notices: z.array(notice)
});

export type RanWith = z.infer<typeof ranWith>;
/** A step's latest run, as far as any backend tells. */
export type Ran = RanWith &
  Pick<StepProgress, 'order' | 'started'> &
  Partial<Pick<StepProgress, 'earlier'>>;
export type Notice = z.infer<typeof notice>;
export type StepProgress = z.infer<typeof stepProgress>;
export type ClusterJob = z.infer<typeof clusterJob>;
export type Amounts = z.infer<typeof amounts>;
