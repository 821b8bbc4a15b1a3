import { z } from 'zod';

/** What a backend offers beyond fractal-server's contract. A backend without the route offers none. */
export const capabilities = z.object({
  /** Signing in takes the owner's token, and not an email address and a password. */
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
  job_runs: z.boolean()
});

export type Capabilities = z.infer<typeof capabilities>;

export const NO_CAPABILITIES: Capabilities = {
  token_sign_in: false,
  stop_jobs: false,
  progress: false,
  example: false,
  guarded_saves: false,
  job_runs: false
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
  total: z.number(),
  done: z.number(),
  failed: z.number(),
  /** The finished shares of the units that are running, added up. */
  under_way: z.number(),
  notices: z.array(notice)
});

export type RanWith = z.infer<typeof ranWith>;
/** A step's latest run, as far as any backend tells. */
export type Ran = RanWith &
  Pick<StepProgress, 'order' | 'started'> &
  Partial<Pick<StepProgress, 'earlier'>>;
export type Notice = z.infer<typeof notice>;
export type StepProgress = z.infer<typeof stepProgress>;

/** A stream of server-sent events: one message whenever the job's progress changes, until it ends. */
export const jobEventsPath = (projectId: number | string, jobId: number | string): string =>
  `/api/platework/project/${projectId}/job/${jobId}/events/`;
