import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pool } from './pool';

const upTo = (max) => fc.integer({ min: 1, max });

test('every unit runs once, within the cores, and within the budget unless it is alone', async () => {
  const unit = fc.record({ megabytes: upTo(150), turns: upTo(4) });
  const property = fc.asyncProperty(
    fc.array(fc.array(unit), { maxLength: 4 }),
    upTo(6),
    async (queues, cores) => {
      const [pool, running, ran] = [new Pool(cores), new Set(), []];
      async function run(item) {
        running.add(item);
        const used = [...running].reduce((sum, { megabytes }) => sum + megabytes, 0);
        expect([running.size <= cores, running.size === 1 || used <= 100]).toEqual([true, true]);
        for (let turn = 0; turn < item.turns; turn++) await setImmediate();
        running.delete(item);
        ran.push(item);
      }
      await Promise.all(
        queues.map((items) =>
          pool.drain({
            waiting: [...items],
            atOnce: Infinity,
            budget: 100,
            megabytesOf: ({ megabytes }) => megabytes,
            run
          })
        )
      );
      expect([ran.length, new Set(ran).size]).toEqual([queues.flat().length, queues.flat().length]);
    }
  );
  await fc.assert(property, { seed: 7 });
});

test('a large unit is not kept waiting by the small ones of another job', async () => {
  const [pool, order] = [new Pool(4), []];
  const drain = (waiting) =>
    pool.drain({
      waiting,
      atOnce: Infinity,
      budget: 100,
      megabytesOf: Number,
      run: (item) => setImmediate(order.push(item))
    });
  await Promise.all([drain(Array(40).fill(20)), drain([90])]);
  expect(order.indexOf(90)).toBeLessThanOrEqual(5);
});
