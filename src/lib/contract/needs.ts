import { z } from 'zod';

// What a step asks of the machine that runs it. Fractal calls this a task's meta.

const MEGABYTES_IN = { '': 1, M: 1, G: 1e3, T: 1e6 };
const MEMORY_ADVICE = 'Give megabytes, or an amount such as 16G.';

/** Fractal counts a gigabyte as 1,000 MB. */
export const megabytes = z
  .union([z.int(), z.string().regex(/^\d+[MGT]?$/, MEMORY_ADVICE)], MEMORY_ADVICE)
  .transform((given) => {
    const unit = String(given).replace(/\d/g, '') as keyof typeof MEGABYTES_IN;
    return parseInt(String(given)) * MEGABYTES_IN[unit];
  })
  .pipe(z.int(MEMORY_ADVICE).positive(MEMORY_ADVICE));

const TIME = /^((\d+-)?\d+(:\d+){0,2}|infinite|unlimited)$/i;
const TIME_ADVICE = 'Give minutes, or a time such as 2:30:00 or 1-12:00:00.';
export const slurmTime = z.union(
  [z.int().min(0), z.string().regex(TIME, TIME_ADVICE)],
  TIME_ADVICE
);

/** Of a time as SLURM writes it. Undefined means no limit. */
export function secondsIn(time: z.infer<typeof slurmTime> | null | undefined): number | undefined {
  const [clock, days] = String(time).split('-').reverse();
  const parts = clock.split(':').map(Number);
  const [hours, minutes = 0, seconds = 0] = days || parts.length === 3 ? parts : [0, ...parts];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds || undefined;
}

const count = z.coerce.number('Give a whole number.').int().positive('Give a number above 0.');

/** As SLURM names a GPU, a feature or a node. */
export const slurmTerm = z
  .union([z.string().trim(), z.int().transform(String)])
  .pipe(z.string().regex(/^[\w.:,&|*()[\]=+-]+$/, 'Use the name that SLURM has, without spaces.'));

const needs = z.object({
  cpus_per_task: count.nullish(),
  mem: megabytes.nullish(),
  needs_gpu: z.union([z.boolean(), z.stringbool()]).nullish(),
  time: slurmTime.nullish(),
  gres: slurmTerm.nullish(),
  gpus: slurmTerm.nullish(),
  constraint: slurmTerm.nullish(),
  nodelist: slurmTerm.nullish(),
  exclude: slurmTerm.nullish(),
  extra_lines: z.array(z.string()).nullish(),
  tasks_per_job: count.nullish(),
  parallel_tasks_per_job: count.nullish(),
  account: z.null('The account is chosen for the job, and not for a step.').optional()
});

export type Needs = z.infer<typeof needs>;

export function needsIn(meta: Record<string, unknown> | null): Needs {
  const { data, error } = needs.safeParse(meta ?? {});
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new Error(`The step's "${String(path[0])}", under Resources, is not valid. ${message}`);
}
