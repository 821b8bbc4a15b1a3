import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shapeOf, spread } from './batching';

const LIMITS = {
  target_cpus_per_job: 4,
  max_cpus_per_job: 16,
  target_mem_per_job: 10_000,
  max_mem_per_job: 32_000,
  target_num_jobs: 100,
  max_num_jobs: 1000
};
const shape = (demand, limits) =>
  shapeOf({ units: 10, cpus: 2, megabytes: 1000, ...demand }, { ...LIMITS, ...limits });
const upTo = (max) => fc.integer({ min: 1, max });

test.each([
  [{}, {}, [2, 2]],
  [{ units: 1000 }, {}, [8, 8]],
  [{ units: 10_000 }, {}, [10, 8]],
  [{ perJob: 2, atOnce: 5 }, {}, [2, 2]],
  [
    { units: 10_000, cpus: 1, megabytes: 100 },
    {
      target_cpus_per_job: 1,
      max_cpus_per_job: 1,
      target_mem_per_job: 100,
      max_mem_per_job: 100,
      target_num_jobs: 10,
      max_num_jobs: 1
    },
    [10_000, 1]
  ]
])('%j is batched as Fractal does it', (demand, limits, [perJob, atOnce]) => {
  expect(shape(demand, limits)).toEqual({ perJob, atOnce });
});

test.each([
  [{ cpus: 100 }, '100 CPUs'],
  [{ cpus: 10, perJob: 2, atOnce: 2 }, '20 CPUs'],
  [{ megabytes: 20_000, perJob: 2, atOnce: 2 }, '40000 MB'],
  [{ units: 100_000, perJob: 2, atOnce: 2 }, '50,000 SLURM jobs'],
  [{ perJob: 2 }, 'both or neither']
])('%j is refused', (demand, cause) => {
  expect(() => shape(demand)).toThrow(cause);
});

test("no batching passes the site's limits", () => {
  const property = fc.property(
    fc.record({ units: upTo(20_000), cpus: upTo(16), megabytes: upTo(32_000) }),
    (demand) => {
      const { perJob, atOnce } = shape(demand);
      expect(atOnce * demand.cpus).toBeLessThanOrEqual(16);
      expect(atOnce * demand.megabytes).toBeLessThanOrEqual(32_000);
      expect(Math.ceil(demand.units / perJob)).toBeLessThanOrEqual(1000);
      expect(atOnce).toBeLessThanOrEqual(perJob);
    }
  );
  fc.assert(property, { seed: 29 });
});

test('spreading places each unit once, and no job gets more than one longest unit above the lightest', () => {
  const property = fc.property(
    fc.array(upTo(1000), { minLength: 1, maxLength: 200 }),
    upTo(12),
    (weights, perJob) => {
      const items = weights.sort((a, b) => b - a).map((weight) => ({ weight }));
      const jobs = spread(items, perJob);
      const loads = jobs.map((job) => job.reduce((sum, { weight }) => sum + weight, 0));
      expect([jobs.length, jobs.flat().length, new Set(jobs.flat()).size]).toEqual([
        Math.ceil(items.length / perJob),
        items.length,
        items.length
      ]);
      expect(Math.max(...jobs.map(({ length }) => length))).toBeLessThanOrEqual(perJob);
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(weights[0]);
    }
  );
  fc.assert(property, { seed: 7 });
});
