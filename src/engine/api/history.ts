import { and, count, eq, type SQL } from 'drizzle-orm';
import { STATUS_ATTRIBUTE } from '$lib/contract/images';
import type { Run, Status, StepStatus } from '$lib/contract/replies';
import { imageListOf } from '../db/image-lists';
import { imageStatusesOf } from '../db/image-statuses';
import { runsOf, stepsOf, type StepRow } from '../db/queries';
import { summaryOf, totalOf } from '../db/run-summary';
import { jobs, tasks, units, type JobRow, type RunRow } from '../db/schema';
import { readLog } from '../log-files';
import type { Context, Handlers } from './context';
import { newestJob, presentJob } from './jobs';
import { findDataset, findStep, findWorkflow } from './lookups';
import { pageOf } from './paging';
import { found, Refusal } from './refusal';

interface StepOnDataset {
  project_id: number;
  workflowtask_id: number;
  dataset_id: number;
}

/** The ids of the step and the dataset, once both are known to belong to the project. */
function checked(context: Context, call: StepOnDataset): [step: number, dataset: number] {
  const step = findStep(context, { project_id: call.project_id, step_id: call.workflowtask_id });
  return [step.id, findDataset(context, call).id];
}

const logOf = ({ db }: Context, condition: SQL | undefined, what: string): Promise<string> =>
  readLog(
    found(db.select({ logfile: units.logfile }).from(units).where(condition).get(), what).logfile
  );

function findRun(context: Context, call: StepOnDataset, id: number): RunRow {
  const run = runsOf(context.db, ...checked(context, call)).find((each) => each.id === id);
  return found(run, 'The run');
}

export function presentRun({ db }: Context, run: RunRow): Run {
  const summary = summaryOf(db, run);
  const task = db
    .select()
    .from(tasks)
    .where(eq(tasks.id, run.task_id ?? 0))
    .get();
  return {
    ...run,
    version: task?.version ?? null,
    args_schema_non_parallel: task?.args_schema_non_parallel ?? null,
    args_schema_parallel: task?.args_schema_parallel ?? null,
    num_submitted_units: totalOf(summary, 'submitted'),
    num_done_units: totalOf(summary, 'done'),
    num_failed_units: totalOf(summary, 'failed'),
    num_units_with_warnings: totalOf(summary, 'warned')
  };
}

function statusOf(context: Context, step: StepRow, job: JobRow): StepStatus | null {
  const datasetId = job.dataset_dump.id;
  const [run] = runsOf(context.db, step.id, datasetId);
  const isInJob = step.order >= job.first_task_index && step.order <= job.last_task_index;
  const isWaiting = job.status === 'submitted' && isInJob && run?.job_id !== job.id;
  if (!run) return isWaiting ? { status: 'submitted' } : null;
  const statuses = imageStatusesOf(context.db, step.id, datasetId);
  const countWith = (wanted: Status): number => statuses.count(({ status }) => status === wanted);
  return {
    status: isWaiting ? 'submitted' : run.status,
    num_submitted_images: countWith('submitted'),
    num_done_images: countWith('done'),
    num_failed_images: countWith('failed'),
    num_available_images:
      statuses.size > run.num_available_images ? null : run.num_available_images,
    has_warnings:
      statuses.count(({ hasWarnings }) => hasWarnings) +
        totalOf(summaryOf(context.db, run), 'warned') >
      0
  };
}

export const historyHandlers = {
  getLatestJob(context, call) {
    const [workflow, dataset] = [findWorkflow(context, call), findDataset(context, call)];
    const ofBoth = and(eq(jobs.workflow_id, workflow.id), eq(jobs.dataset_id, dataset.id));
    const job = newestJob(context, ofBoth);
    if (!job) throw new Refusal(404, 'This workflow has not run on this dataset yet.');
    const statuses = stepsOf(context.db, workflow.id).map((step) => [
      step.id,
      statusOf(context, step, job)
    ]);
    return { ...presentJob(job), task_statuses: Object.fromEntries(statuses) };
  },

  queryImageStatus(context, call) {
    const statuses = imageStatusesOf(context.db, ...checked(context, call));
    const { sorted, choices } = imageListOf(context.db, call.dataset_id);
    const page = pageOf(
      statuses.filter(sorted, call.body.type_filters, call.body.attribute_filters),
      call
    );
    return {
      ...page,
      items: page.items.map((image) => ({
        ...image,
        attributes: { ...image.attributes, [STATUS_ATTRIBUTE]: statuses.statusOf(image) },
        has_warnings: call.include_warnings
          ? (statuses.unitOf(image.zarr_url)?.hasWarnings ?? false)
          : null
      })),
      types: choices.types,
      attributes: {
        ...choices.attributes,
        [STATUS_ATTRIBUTE]: ['done', 'submitted', 'failed', 'unset']
      }
    };
  },

  getImageLog(context, { project_id, body }) {
    const unit = imageStatusesOf(context.db, ...checked(context, { project_id, ...body })).unitOf(
      body.zarr_url
    );
    return logOf(context, eq(units.id, unit?.id ?? 0), 'A run of this step on that image');
  },

  listRuns: (context, call) =>
    runsOf(context.db, ...checked(context, call))
      .reverse()
      .map((run) => presentRun(context, run)),

  listUnits(context, call) {
    const { db } = context;
    const isWanted = and(
      eq(units.run_id, findRun(context, call, call.run_id).id),
      call.unit_status && eq(units.status, call.unit_status)
    );
    const [{ length }] = db.select({ length: count() }).from(units).where(isWanted).all();
    return pageOf(
      {
        length,
        slice: (start, end) =>
          db
            .select()
            .from(units)
            .where(isWanted)
            .orderBy(units.id)
            .limit(end - start)
            .offset(start)
            .all()
      },
      call
    );
  },

  getUnitLog(context, call) {
    const run = findRun(context, call, call.history_run_id);
    return logOf(
      context,
      and(eq(units.run_id, run.id), eq(units.id, call.history_unit_id)),
      'The unit'
    );
  }
} satisfies Partial<Handlers>;
