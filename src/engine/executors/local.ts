import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { inheritedEnvironment } from '../processes';
import type { Batch, Executor } from './executor';
import { TaskProcess } from './task-process';

function concurrencyOf({ meta, units }: Batch, cores: number): number {
  const asked = Math.floor(Number(meta.parallel_tasks_per_job));
  return Math.min(units.length, cores, asked > 0 ? asked : Infinity);
}

/** Runs units as processes on this machine: one for each core, however many jobs there are. */
export function localExecutor(
  cacheFolder: string,
  cores: number = availableParallelism()
): Executor {
  const onFreeCore = pLimit(cores);
  const environment = { ...inheritedEnvironment(), FRACTAL_CACHE_DIR: cacheFolder };

  return {
    async run(batch, report) {
      const { signal } = batch;
      const waiting = batch.units.entries();
      const work = async (): Promise<void> => {
        const task = new TaskProcess(batch, environment);
        const stop = (): void => void task.stop();
        signal.addEventListener('abort', stop);
        try {
          for (const [index, unit] of waiting) {
            const end = signal.aborted
              ? undefined
              : await onFreeCore(() => (signal.aborted ? undefined : task.run(unit)));
            const ranThrough =
              end && (!signal.aborted || ('exitCode' in end && end.exitCode === 0));
            await report(index, ranThrough ? end : { interruption: String(signal.reason) });
          }
        } finally {
          signal.removeEventListener('abort', stop);
          await task.stop();
        }
      };
      const workers = Array.from({ length: concurrencyOf(batch, cores) }, work);
      await Promise.allSettled(workers);
      await Promise.all(workers);
    }
  };
}
