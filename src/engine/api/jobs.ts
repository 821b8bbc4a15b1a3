import { join } from 'node:path';
import { and, desc, eq, type SQL } from 'drizzle-orm';
import { endpoints } from '$lib/contract/endpoints';
import { job as jobSchema, type Job } from '$lib/contract/resources';
import { countOf } from '$lib/contract/text';
import { stepsOf } from '../db/queries';
import { jobs, now, taskGroups, type JobRow } from '../db/schema';
import { STOPPED } from '../runner/runner';
import { readLog } from '../runner/unit-result';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { jobArchive } from './job-archive';
import { findDataset, findProject, findWorkflow, requireIdle } from './lookups';
import { pageOf } from './paging';
import { conflict, found } from './refusal';
import { requireActive } from './tasks';

export function presentJob(row: JobRow): Job {
  const is_stopped = row.log?.trimEnd().endsWith(STOPPED) || undefined;
  return { ...row, is_stopped, working_dir_user: row.working_dir, executor_error_log: null };
}

/** The newest first. */
export function selectJobs({ db, runner }: Context, condition?: SQL): JobRow[] {
  // Settles the jobs of processes that have died, so that none is reported as running.
  runner.liveJobs();
  return db.select().from(jobs).where(condition).orderBy(desc(jobs.id)).all();
}

export function findJob(context: Context, ids: { project_id: number; job_id: number }): JobRow {
  const matches = and(eq(jobs.id, ids.job_id), eq(jobs.project_id, ids.project_id));
  return found(selectJobs(context, matches)[0], 'The job');
}

function listJobs(context: Context, condition: SQL | undefined, withLog = true): Job[] {
  return selectJobs(context, condition).map((row) => ({
    ...presentJob(row),
    log: withLog ? row.log : null
  }));
}

export const jobHandlers = {
  submitJob(context, call) {
    const { db, runner } = context;
    const [workflow, dataset] = [findWorkflow(context, call), findDataset(context, call)];
    const steps = stepsOf(db, workflow.id);
    if (steps.length === 0) conflict('The workflow has no steps yet. Add one first.');
    const first = call.body.first_task_index ?? 0;
    const last = call.body.last_task_index ?? steps.length - 1;
    if (first > last || last >= steps.length) {
      conflict(
        `first_task_index ${first} and last_task_index ${last} do not fit a workflow of ${countOf(steps.length, 'step')}. They count from 0.`
      );
    }
    if (call.body.slurm_account)
      conflict('Jobs run on this machine, so no SLURM account can be used.');
    requireIdle(context, 'dataset_id', dataset.id, 'start another job on this dataset');

    const chosen = steps.slice(first, last + 1);
    for (const { task } of chosen) requireActive(context, task);
    for (const { group } of chosen) {
      db.update(taskGroups)
        .set({ timestamp_last_used: now() })
        .where(eq(taskGroups.id, group.id))
        .run();
    }
    const { project_dump, workflow_dump, dataset_dump } = jobSchema.shape;
    const job = db
      .insert(jobs)
      .values({
        ...call.body,
        first_task_index: first,
        last_task_index: last,
        project_id: call.project_id,
        workflow_id: workflow.id,
        dataset_id: dataset.id,
        project_dump: project_dump.parse(findProject(context, call)),
        workflow_dump: workflow_dump.parse(workflow),
        dataset_dump: dataset_dump.parse(dataset),
        user_email: OWNER_EMAIL,
        runner_pid: process.pid
      })
      .returning()
      .get();
    return presentJob(runner.start(job, chosen));
  },

  listJobs: (context, { log }) => listJobs(context, undefined, log),

  listProjectJobs: (context, call) =>
    listJobs(context, eq(jobs.project_id, findProject(context, call).id), call.log),

  listWorkflowJobs: (context, call) =>
    listJobs(context, eq(jobs.workflow_id, findWorkflow(context, call).id)),

  listAllJobs(context, { log, ...call }) {
    const keys = ['project_id', 'dataset_id', 'workflow_id', 'status'] as const;
    const isWanted = (job: Job): boolean =>
      keys.every((key) => job[key] === (call[key] ?? job[key]));
    return pageOf(listJobs(context, undefined, log).filter(isWanted), call);
  },

  downloadJob: (context, call) =>
    jobArchive(findJob(context, call).working_dir, endpoints.downloadJob.download),

  getQueue: () => conflict('Jobs run on this machine, so there is no SLURM queue.'),

  async getJob(context, call) {
    const job = presentJob(findJob(context, call));
    if (!call.show_tmp_logs || job.status !== 'submitted' || !job.working_dir) return job;
    return { ...job, log: await readLog(join(job.working_dir, 'workflow.log')) };
  },

  stopJob(context, call) {
    const job = findJob(context, call);
    if (job.status !== 'submitted') conflict('The job has already ended.');
    if (!context.runner.stop(job.id)) {
      conflict('Another Platework process runs this job. Stop it in its terminal.');
    }
  }
} satisfies Partial<Handlers>;
