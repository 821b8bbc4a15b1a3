import type { BatchLimits } from '$lib/contract/computing';
import { countOf } from '$lib/text/wording';

export interface Demand {
  units: number;
  cpus: number;
  megabytes: number;
  perJob?: number | null;
  atOnce?: number | null;
}

export interface Shape {
  /** The most units that one SLURM job takes. */
  perJob: number;
  atOnce: number;
}

function requireWithin({ cpus, megabytes }: Demand, atOnce: number, limits: BatchLimits): void {
  const subject = atOnce === 1 ? 'Each unit of this step needs' : `${atOnce} units at once need`;
  const advice = 'Ask for less under Resources, or have an administrator raise the limit.';
  if (atOnce * cpus > limits.max_cpus_per_job)
    throw new Error(
      `${subject} ${atOnce * cpus} CPUs, and a SLURM job here may have ${limits.max_cpus_per_job}. ${advice}`
    );
  if (atOnce * megabytes > limits.max_mem_per_job)
    throw new Error(
      `${subject} ${atOnce * megabytes} MB of memory, and a SLURM job here may have ${limits.max_mem_per_job} MB. ${advice}`
    );
}

/** Fractal's rules, so that a site's settings mean the same here. */
export function shapeOf(demand: Demand, limits: BatchLimits): Shape {
  const { units, cpus, megabytes, perJob } = demand;
  const jobsWith = (each: number): number => Math.ceil(units / each);
  if (!perJob !== !demand.atOnce)
    throw new Error(
      'On a cluster, "tasks_per_job" and "parallel_tasks_per_job" go together. Under Resources, give both or neither.'
    );
  requireWithin(demand, 1, limits);
  if (perJob && demand.atOnce) {
    const atOnce = Math.min(demand.atOnce, perJob);
    requireWithin(demand, atOnce, limits);
    if (jobsWith(perJob) > limits.max_num_jobs)
      throw new Error(
        `The step would make ${countOf(jobsWith(perJob), 'SLURM job')}, and the limit here is ${limits.max_num_jobs}. Raise "tasks_per_job" under Resources.`
      );
    return { perJob, atOnce };
  }
  const fit = (mostCpus: number, mostMegabytes: number): number =>
    Math.max(1, Math.floor(Math.min(mostCpus / cpus, mostMegabytes / megabytes)));
  const modest = fit(limits.target_cpus_per_job, limits.target_mem_per_job);
  if (jobsWith(modest) <= limits.target_num_jobs) return { perJob: modest, atOnce: modest };
  const atOnce = fit(limits.max_cpus_per_job, limits.max_mem_per_job);
  return {
    perJob: jobsWith(atOnce) <= limits.max_num_jobs ? atOnce : jobsWith(limits.max_num_jobs),
    atOnce
  };
}

/** Takes units longest first, and gives each to the job that has least to do and still has room. */
export function spread<Item extends { weight: number }>(items: Item[], perJob: number): Item[][] {
  const jobs = Array.from({ length: Math.ceil(items.length / perJob) }, () => ({
    load: 0,
    items: [] as Item[]
  }));
  let open = jobs;
  for (const item of items) {
    const lightest = open.reduce((best, job) => (job.load < best.load ? job : best));
    lightest.load += item.weight;
    if (lightest.items.push(item) === perJob) open = open.filter((job) => job !== lightest);
  }
  return jobs.map((job) => job.items).filter(({ length }) => length > 0);
}
