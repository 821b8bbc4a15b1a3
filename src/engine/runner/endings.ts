import { and, eq, inArray, sql } from 'drizzle-orm';
import { atomically, type Database } from '../db/database';
import { jobPlans, jobs, now, runs, units } from '../db/schema';

export const STOPPED = 'The job was stopped.';
export const INTERRUPTED =
  'Platework was shut down while this ran. Continue the job, and it keeps what was finished.';

const revision = sql`${runs.revision} + 1`;

/** Ends a job, and with it a run that is still open. `cause` is absent if it succeeded. */
export function endJob(db: Database, id: number, log: string, cause?: string): void {
  const [status, is_interrupted] = [
    cause === undefined ? 'done' : 'failed',
    cause === INTERRUPTED
  ] as const;
  atomically(db, () => {
    const isOpen = and(eq(runs.job_id, id), eq(runs.status, 'submitted'));
    // What its units did to the image list was not saved, so none counts as done. Their outcomes stay.
    db.update(units)
      .set({ status })
      .where(inArray(units.run_id, db.select({ id: runs.id }).from(runs).where(isOpen)))
      .run();
    db.update(runs).set({ status, error: cause, revision }).where(isOpen).run();
    db.update(jobs)
      .set({ status, is_interrupted, log, end_timestamp: now() })
      .where(eq(jobs.id, id))
      .run();
    if (!is_interrupted) db.delete(jobPlans).where(eq(jobPlans.job_id, id)).run();
  });
}

/** Makes an interrupted job, and the run that was cut off, open again. */
export function reopenJob(db: Database, id: number): void {
  const status = 'submitted';
  atomically(db, () => {
    const wasCutOff = and(eq(runs.job_id, id), eq(runs.error, INTERRUPTED));
    db.update(units)
      .set({ status, has_started: false })
      .where(inArray(units.run_id, db.select({ id: runs.id }).from(runs).where(wasCutOff)))
      .run();
    db.update(runs).set({ status, error: null, revision }).where(wasCutOff).run();
    db.update(jobs)
      .set({
        status,
        is_interrupted: false,
        log: null,
        end_timestamp: null,
        runner_pid: process.pid
      })
      .where(eq(jobs.id, id))
      .run();
  });
}
