import { totalmem } from 'node:os';
import type { LocalConfig } from '$lib/contract/computing';
import { secondsIn } from '$lib/contract/needs';
import type { Executor, Unit } from '../executor';
import { Appetite } from './appetite';
import type { Keeper, Keepers } from './keepers';
import type { Pool } from './pool';

const USUAL_SHARE = 0.8;

/** A container may allow less than the machine has. */
const usualBudget = (): number =>
  (USUAL_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity)) / 1e6;

/** Runs units as processes on this machine. */
export function localExecutor(pool: Pool, keepers: Keepers, config: LocalConfig): Executor {
  return {
    requestFor: ({ mem, time }) => ({ megabytes: mem ?? undefined, seconds: secondsIn(time) }),

    async run(batch, listener) {
      const { needs, stop, shutdown } = batch;
      await keepers.awaitOrphans();
      if (stop.aborted || shutdown.aborted) return;
      const [waiting, appetite] = [[...batch.units], new Appetite(needs.mem ?? undefined)];
      let keeper: Keeper | undefined;
      const reports: Promise<void>[] = [];
      async function run(unit: Unit): Promise<void> {
        if (!keeper || keeper.hasEnded) keeper = keepers.start(batch);
        listener.started(unit.index);
        const end = await keeper.run(unit);
        if (!end) return;
        appetite.learn(unit, end.megabytes);
        // The next unit does not wait for the report. A report that fails ends the batch.
        const report = listener.ended(unit.index, end);
        report.catch(callOff);
        reports.push(report);
      }
      function callOff(): void {
        waiting.length = 0;
        void keeper?.dismiss();
        pool.fill();
      }
      for (const signal of [stop, shutdown]) signal.addEventListener('abort', callOff);
      try {
        await pool.drain({
          waiting,
          run,
          atOnce: needs.parallel_tasks_per_job ?? config.parallel_tasks_per_job ?? Infinity,
          budget: config.memory_budget ?? usualBudget(),
          megabytesOf: (unit) => appetite.of(unit)
        });
      } finally {
        for (const signal of [stop, shutdown]) signal.removeEventListener('abort', callOff);
        await Promise.allSettled([keeper?.dismiss(), ...reports]);
      }
      await Promise.all(reports);
    }
  };
}
