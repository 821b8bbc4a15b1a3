import { EventEmitter, setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { and, eq } from 'drizzle-orm';
import { STATUS_ATTRIBUTE } from '$lib/contract/images';
import { explainFailure, isOutOfSpace } from '$lib/disk/failures';
import { atomically, type Database } from '../db/database';
import { imageListOf } from '../db/image-lists';
import { imageStatusesOf } from '../db/image-statuses';
import { jobPlans, jobs, type JobRow } from '../db/schema';
import type { Executors } from '../executors';
import type { Presence } from '../presence';
import { Reserve } from '../reserve';
import { endJob, INTERRUPTED, reopenJob, STOPPED } from './endings';
import { JobLog } from './job-log';
import { environmentOf, isOnCluster, type JobPlan } from './job-plan';
import { runSteps, StepFailure } from './run-steps';

type PlanRow = typeof jobPlans.$inferSelect;
type NewJob = Omit<typeof jobs.$inferInsert, 'runner_pid'>;

/** Starts, stops and takes up jobs, and tells listeners of their progress. */
export class Runner {
  /** Emits a job's id, as a string, whenever that job moves on. */
  readonly progress = new EventEmitter().setMaxListeners(0);
  private readonly active = new Map<number, { stopper: AbortController; ended: Promise<void> }>();
  private readonly closer = new AbortController();
  private readonly reserve: Reserve;

  constructor(
    private readonly db: Database,
    private readonly executors: Executors,
    private readonly presence: Presence,
    private readonly settings: { home: string; isServer: boolean }
  ) {
    setMaxListeners(0, this.closer.signal);
    this.reserve = new Reserve(settings.home);
  }

  submit(values: NewJob, plan: JobPlan): JobRow {
    const { db } = this;
    const chosen = this.chosenByStatus(values, plan);
    const job = atomically(db, () => {
      // What an interrupted job had finished says nothing once another has worked on its dataset.
      const isOvertaken = and(
        eq(jobs.dataset_id, values.dataset_dump.id),
        eq(jobs.is_interrupted, true)
      );
      for (const { id } of db
        .update(jobs)
        .set({ is_interrupted: false })
        .where(isOvertaken)
        .returning()
        .all())
        db.delete(jobPlans).where(eq(jobPlans.job_id, id)).run();
      const { id, start_timestamp } = db
        .insert(jobs)
        .values({ ...values, runner_pid: process.pid })
        .returning()
        .get();
      db.insert(jobPlans).values({ job_id: id, plan, chosen }).run();
      // The time keeps folders apart when a database is deleted and its ids start again.
      const name = `job_${id}_${start_timestamp.slice(0, 23).replace(/\D/g, '')}`;
      const working_dir = join(
        plan.resource.jobs_local_dir ?? join(this.settings.home, 'jobs'),
        name
      );
      return db.update(jobs).set({ working_dir }).where(eq(jobs.id, id)).returning().get();
    });
    this.start(job);
    return job;
  }

  planOf({ id }: JobRow): PlanRow | undefined {
    return this.db.select().from(jobPlans).where(eq(jobPlans.job_id, id)).get();
  }

  /** Goes on with a job that was interrupted, or whose process has died. */
  resume(job: JobRow, plan?: JobPlan): void {
    atomically(this.db, () => {
      reopenJob(this.db, job.id);
      if (plan) this.db.update(jobPlans).set({ plan }).where(eq(jobPlans.job_id, job.id)).run();
    });
    this.start(job);
  }

  /** Tells whether this process was running the job. */
  stop(jobId: number): boolean {
    const job = this.active.get(jobId);
    job?.stopper.abort();
    // A cluster may take a while to hear of it, and a restart must not forget it.
    if (job)
      this.reserve.drawOn(() =>
        this.db
          .update(jobPlans)
          .set({ is_stop_wanted: true })
          .where(eq(jobPlans.job_id, jobId))
          .run()
      );
    return job !== undefined;
  }

  isOrphan({ id, status, runner_pid }: JobRow): boolean {
    if (status !== 'submitted') return false;
    return runner_pid === process.pid ? !this.active.has(id) : !this.presence.isRunning(runner_pid);
  }

  /** The jobs that are running. Those whose process has died are settled first. */
  liveJobs(): JobRow[] {
    const submitted = this.db.select().from(jobs).where(eq(jobs.status, 'submitted')).all();
    return submitted.filter((job) => !this.isOrphan(job) || this.settleOrphan(job));
  }

  /** Jobs on this machine are interrupted. Those on a cluster go on, for the next server to take up. */
  async close(): Promise<void> {
    this.closer.abort();
    await Promise.all([...this.active.values()].map(({ ended }) => ended));
  }

  /** Statuses are read once, for the first step. */
  private chosenByStatus(
    { attribute_filters, dataset_dump: { id } }: NewJob,
    { steps }: JobPlan
  ): string[] | undefined {
    const wanted = attribute_filters[STATUS_ATTRIBUTE];
    if (!wanted) return undefined;
    return imageStatusesOf(this.db, steps[0].id, id)
      .filter(imageListOf(this.db, id).all, {}, { [STATUS_ATTRIBUTE]: wanted })
      .map(({ zarr_url }) => zarr_url);
  }

  /** Tells whether the job goes on. */
  private settleOrphan({ id }: JobRow): boolean {
    const { db } = this;
    // Its process may have ended it, and then exited, since it was read.
    const job = db.select().from(jobs).where(eq(jobs.id, id)).get() as JobRow;
    if (!this.isOrphan(job)) return job.status === 'submitted';
    const { plan } = this.planOf(job) ?? {};
    if (plan && isOnCluster(plan)) {
      if (this.settings.isServer && !this.closer.signal.aborted) this.resume(job);
      return true;
    }
    const cause = plan ? INTERRUPTED : 'Platework was shut down while this ran. Run it again.';
    const log = new JobLog(job);
    log.add(cause);
    this.reserve.drawOn(() => endJob(db, id, log.text, cause));
    return false;
  }

  private start(job: JobRow): void {
    const [stopper, row] = [new AbortController(), this.planOf(job) as PlanRow];
    setMaxListeners(0, stopper.signal);
    if (row.is_stop_wanted) stopper.abort();
    const ended = Promise.resolve()
      .then(() => this.execute(job, row, stopper.signal))
      .catch((error: unknown) =>
        console.error(`The end of job ${job.id} was not saved. ${explainFailure(error)}`)
      )
      .finally(() => {
        this.active.delete(job.id);
        this.progress.emit(String(job.id));
      });
    this.active.set(job.id, { stopper, ended });
  }

  private async execute(job: JobRow, { plan, chosen }: PlanRow, stop: AbortSignal): Promise<void> {
    const [{ db, executors }, log, shutdown] = [this, new JobLog(job), this.closer.signal];
    const [jobFolder, cacheFolder] = [
      String(job.working_dir),
      executors.cacheFolderOf(plan.resource)
    ];
    const onProgress = (): void => void this.progress.emit(String(job.id));
    let cause: string | undefined;
    try {
      this.reserve.refill();
      for (const folder of [jobFolder, cacheFolder, plan.cwd])
        mkdirSync(folder, { recursive: true });
      await runSteps({
        ...{ db, job, plan, jobFolder, stop, shutdown, onProgress },
        chosen: chosen ? new Set(chosen) : undefined,
        executor: executors.forJob(job, plan.resource),
        isOnCluster: isOnCluster(plan),
        environment: environmentOf(plan, cacheFolder),
        cwd: plan.cwd,
        zarrDir: job.dataset_dump.zarr_dir,
        log: (line) => (log.add(line), onProgress())
      });
    } catch (error) {
      const isCutOff = error === shutdown.reason;
      if (isCutOff && isOnCluster(plan)) return;
      const message = isOutOfSpace(error) ? explainFailure(error) : (error as Error).message;
      const told = isCutOff ? (stop.aborted ? STOPPED : INTERRUPTED) : message;
      log.add(told);
      cause = (error instanceof StepFailure && error.runError) || told;
    }
    this.reserve.drawOn(() => endJob(db, job.id, log.text, cause));
  }
}
