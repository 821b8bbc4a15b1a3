import { EventEmitter, setMaxListeners } from 'node:events';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { and, eq, inArray } from 'drizzle-orm';
import { atomically, type Database } from '../db/database';
import type { StepRow } from '../db/queries';
import { jobs, now, runs, units, type JobRow } from '../db/schema';
import type { Executor } from '../executors/executor';
import { isAlive } from '../processes';
import { runSteps } from './run-steps';

export const STOPPED = 'The job was stopped.';
const INTERRUPTED = 'Platework was shut down while this ran. Run it again to continue.';

/** Starts and stops jobs, and tells listeners of their progress. */
export class Runner {
  /** Emits a job's id, as a string, whenever that job moves on. */
  readonly progress = new EventEmitter().setMaxListeners(0);
  private readonly active = new Map<number, { stopper: AbortController; ended: Promise<void> }>();

  constructor(
    private readonly db: Database,
    private readonly executor: Executor,
    private readonly jobsFolder: string
  ) {}

  start(job: JobRow, steps: StepRow[]): JobRow {
    // The time keeps folders apart when a database is deleted and its ids start again.
    const stamp = job.start_timestamp.slice(0, 23).replace(/\D/g, '');
    const working_dir = join(this.jobsFolder, `job_${job.id}_${stamp}`);
    this.db.update(jobs).set({ working_dir }).where(eq(jobs.id, job.id)).run();
    const stopper = new AbortController();
    setMaxListeners(0, stopper.signal);
    const ended = this.execute(job, steps, working_dir, stopper.signal)
      .catch((error: unknown) => console.error(`The end of job ${job.id} was not saved.`, error))
      .finally(() => {
        this.active.delete(job.id);
        this.progress.emit(String(job.id));
      });
    this.active.set(job.id, { stopper, ended });
    return { ...job, working_dir };
  }

  /** Tells whether this process was running the job. */
  stop(jobId: number): boolean {
    const job = this.active.get(jobId);
    job?.stopper.abort(STOPPED);
    return job !== undefined;
  }

  /** The jobs that are running. Any whose process has died is marked as failed first. */
  liveJobs(): JobRow[] {
    const submitted = this.db.select().from(jobs).where(eq(jobs.status, 'submitted')).all();
    return submitted.filter((job) => {
      const isOurs = job.runner_pid === process.pid;
      if (isOurs ? this.active.has(job.id) : isAlive(job.runner_pid)) return true;
      this.markInterrupted(job);
      return false;
    });
  }

  async close(): Promise<void> {
    const running = [...this.active.values()];
    for (const { stopper } of running) stopper.abort(INTERRUPTED);
    await Promise.all(running.map(({ ended }) => ended));
  }

  private async execute(
    job: JobRow,
    steps: StepRow[],
    jobFolder: string,
    signal: AbortSignal
  ): Promise<void> {
    const { db, executor } = this;
    const lines: string[] = [];
    const onProgress = (): void => void this.progress.emit(String(job.id));
    const log = (line: string): void => {
      lines.push(`${now().slice(0, 19).replace('T', ' ')} UTC  ${line}\n`);
      try {
        appendFileSync(join(jobFolder, 'workflow.log'), lines[lines.length - 1]);
      } catch {
        // The database gets the whole log when the job ends.
      }
      onProgress();
    };
    let status: 'done' | 'failed' = 'done';
    try {
      mkdirSync(jobFolder, { recursive: true });
      const zarrDir = job.dataset_dump.zarr_dir;
      await runSteps({ db, job, steps, executor, jobFolder, zarrDir, signal, log, onProgress });
    } catch (error) {
      status = 'failed';
      log((error as Error).message);
    }
    db.update(jobs)
      .set({ status, end_timestamp: now(), log: lines.join('') })
      .where(eq(jobs.id, job.id))
      .run();
  }

  private markInterrupted({ id }: JobRow): void {
    const { db } = this;
    const status = 'failed';
    atomically(db, () => {
      const ofJob = db.select({ id: runs.id }).from(runs).where(eq(runs.job_id, id));
      const openUnits = and(inArray(units.run_id, ofJob), eq(units.status, 'submitted'));
      const openRuns = and(eq(runs.job_id, id), eq(runs.status, 'submitted'));
      const openJob = and(eq(jobs.id, id), eq(jobs.status, 'submitted'));
      db.update(units).set({ status }).where(openUnits).run();
      db.update(runs).set({ status, error: INTERRUPTED }).where(openRuns).run();
      db.update(jobs).set({ status, end_timestamp: now(), log: INTERRUPTED }).where(openJob).run();
    });
  }
}
