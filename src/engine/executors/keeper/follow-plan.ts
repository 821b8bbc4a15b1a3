import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Crew } from './crew';
import type { JournalEntry, Plan } from './orders';
import { sizeOf } from './task-process';

const LOOK_MS = 1000;
/** SLURM signals every process of a job, and a task may hear of it before the keeper does. */
const SIGNAL_LAG_MS = 1000;

/** A shared disk may show a new file late, or at first only in part. */
async function readWhenThere(file: string, seconds: number): Promise<unknown> {
  for (const limit = Date.now() + 1000 * seconds; ; await sleep(LOOK_MS / 4)) {
    try {
      return JSON.parse(readFileSync(file, 'utf8'));
    } catch (cause) {
      if (Date.now() > limit)
        throw new Error(
          `The node cannot read ${file}. The jobs' folder must be on a disk that it shares.`,
          { cause }
        );
    }
  }
}

/** Runs a plan on a node, and writes down what happens as it goes. */
export async function followPlan(file: string, patienceSeconds: number): Promise<void> {
  const plan = (await readWhenThere(file, patienceSeconds)) as Plan;
  const line = (entry: JournalEntry): string => `${JSON.stringify(entry)}\n`;
  const { SLURM_JOB_ID: job = '', SLURMD_NODENAME: node = hostname() } = process.env;
  try {
    writeFileSync(plan.journalFile, line({ job, node }), { flag: 'wx' });
  } catch (error) {
    // A submission that was repeated in doubt finds its work taken.
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return;
    throw error;
  }
  const crew = new Crew(plan);
  let isEnding = false;
  const giveUp = (): void => {
    isEnding = true;
    void crew.stop().then(() => process.exit(1));
  };
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, giveUp);
  if (existsSync(plan.stopFile)) return;
  setInterval(() => existsSync(plan.stopFile) && giveUp(), LOOK_MS).unref();

  const waiting = plan.units.values();
  async function work(): Promise<void> {
    for (const unit of waiting) {
      await readWhenThere(unit.argsFile, patienceSeconds);
      if (isEnding) return;
      appendFileSync(plan.journalFile, line({ started: unit.index }));
      const end = await crew.run(unit);
      if (!('exitCode' in end) || end.exitCode !== 0) {
        await sleep(SIGNAL_LAG_MS);
        if (isEnding) return;
      }
      appendFileSync(
        plan.journalFile,
        line({ index: unit.index, end, sizes: [sizeOf(unit.outFile), sizeOf(unit.logFile)] })
      );
    }
  }
  await Promise.all(Array.from({ length: plan.atOnce }, work)).finally(() => crew.stop());
  if (isEnding) process.exitCode = 1;
}
