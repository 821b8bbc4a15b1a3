import { and, count, desc, eq, inArray, isNull, or, type SQL } from 'drizzle-orm';
import { endpoints } from '$lib/contract/endpoints';
import type { Job } from '$lib/contract/replies';
import { standingsOf } from '../accounts/standing';
import { jobs, type JobRow } from '../db/schema';
import { hasEnded } from '../executors/slurm/causes';
import { namePrefixOf } from '../executors/slurm/submission';
import { readLog } from '../log-files';
import { STOPPED } from '../runner/endings';
import { logFileOf } from '../runner/job-log';
import { placeOf } from './computing';
import type { Context, Handlers } from './context';
import { jobArchive } from './job-archive';
import { findWorkflow } from './lookups';
import { pageOf } from './paging';
import { conflict, found } from './refusal';

export function presentJob(row: JobRow): Job {
  const is_stopped = row.log?.trimEnd().endsWith(STOPPED) || undefined;
  return {
    ...row,
    is_stopped,
    is_interrupted: row.is_interrupted || undefined,
    working_dir_user: row.working_dir,
    executor_error_log: null
  };
}

/** The newest first. */
function selectJobs(
  { db, runner }: Context,
  condition: SQL | undefined,
  limit = Number.MAX_SAFE_INTEGER,
  offset = 0
): JobRow[] {
  // Settles the jobs of processes that have died, so that none is reported as running.
  runner.liveJobs();
  return db
    .select()
    .from(jobs)
    .where(condition)
    .orderBy(desc(jobs.id))
    .limit(limit)
    .offset(offset)
    .all();
}

export const newestJob = (context: Context, condition: SQL | undefined): JobRow | undefined =>
  selectJobs(context, condition, 1)[0];

/** Only an administrator's routes give no project. */
export function findJob(context: Context, ids: { project_id?: number; job_id: number }): JobRow {
  const inProject = ids.project_id === undefined ? undefined : eq(jobs.project_id, ids.project_id);
  return found(newestJob(context, and(eq(jobs.id, ids.job_id), inProject)), 'The job');
}

const presentAll = (rows: JobRow[], withLog = true): Job[] =>
  rows.map((row) => ({ ...presentJob(row), log: withLog ? row.log : null }));

async function getJob(
  context: Context,
  call: { project_id?: number; job_id: number; show_tmp_logs?: boolean }
): Promise<Job> {
  const job = presentJob(findJob(context, call));
  return call.show_tmp_logs && job.status === 'submitted'
    ? { ...job, log: await readLog(logFileOf(job)) }
    : job;
}

function stopJob(context: Context, call: { project_id?: number; job_id: number }): void {
  const job = findJob(context, call);
  if (job.status !== 'submitted') conflict('The job has already ended.');
  if (!context.runner.stop(job.id))
    conflict('Another Platework process runs this job. Stop it in its terminal.');
}

const downloadJob = (
  context: Context,
  call: { project_id?: number; job_id: number }
): Promise<Response> =>
  jobArchive(findJob(context, call).working_dir, endpoints.downloadJob.download);

export const jobHandlers = {
  listJobs(context, { log }) {
    const { db, user } = context;
    const hasOutlivedProject = and(isNull(jobs.project_id), eq(jobs.user_id, user.id));
    return presentAll(
      selectJobs(
        context,
        or(inArray(jobs.project_id, [...standingsOf(db, user.id).keys()]), hasOutlivedProject)
      ),
      log
    );
  },

  listProjectJobs: (context, call) =>
    presentAll(selectJobs(context, eq(jobs.project_id, call.project_id)), call.log),

  listWorkflowJobs: (context, call) =>
    presentAll(selectJobs(context, eq(jobs.workflow_id, findWorkflow(context, call).id))),

  listAllJobs(context, call) {
    const keys = ['id', 'project_id', 'dataset_id', 'workflow_id', 'status'] as const;
    const isWanted = and(
      ...keys.map((key) => (call[key] === undefined ? undefined : eq(jobs[key], call[key]))),
      call.job_user_email ? eq(jobs.user_email, call.job_user_email.toLowerCase()) : undefined
    );
    context.runner.liveJobs();
    const [{ length }] = context.db.select({ length: count() }).from(jobs).where(isWanted).all();
    return pageOf(
      {
        length,
        slice: (start, end) =>
          presentAll(selectJobs(context, isWanted, end - start, start), call.log)
      },
      call
    );
  },

  getJob,
  getAnyJob: getJob,
  stopJob,
  stopAnyJob: stopJob,
  downloadJob,
  downloadAnyJob: downloadJob,

  // All jobs are of one account on the cluster, so each user is shown only their own.
  async getQueue(context) {
    const { user, runner, controller } = context;
    if (placeOf(context, user)?.resource.type !== 'slurm')
      conflict('Your jobs run on this machine, so there is no SLURM queue.');
    const prefixes = runner
      .liveJobs()
      .filter(({ user_id }) => user_id === user.id)
      .map(({ id }) => namePrefixOf(id));
    const listing = await controller
      .list()
      .catch((error: Error) => conflict(`SLURM is not answering: ${error.message}`));
    const rows = listing.jobs
      .filter((job) => !hasEnded(job) && prefixes.some((prefix) => job.name.startsWith(prefix)))
      .map(({ id, name, state, elapsed, node, reason }) => [
        id,
        name,
        state,
        elapsed,
        node || `(${reason})`
      ]);
    const lines = [['JOBID', 'NAME', 'STATE', 'TIME', 'NODELIST(REASON)'], ...rows].map(
      (row) => `${row.join('\t')}\n`
    );
    return new Response(lines.join(''), {
      headers: { 'content-type': 'text/plain; charset=utf-8' }
    });
  }
} satisfies Partial<Handlers>;
