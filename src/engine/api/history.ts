import { and, eq } from 'drizzle-orm';
import { filterChoices, filterImages, STATUS_ATTRIBUTE } from '$lib/contract/images';
import type { Run, Status, StepStatus } from '$lib/contract/resources';
import { imagesOf, latestUnits, runsOf, stepsOf, withStatus, type StepRow } from '../db/queries';
import { jobs, units, type JobRow, type RunRow, type UnitRow } from '../db/schema';
import { readLog } from '../runner/unit-result';
import type { Context, Handlers } from './context';
import { presentJob, selectJobs } from './jobs';
import { findDataset, findStep, findWorkflow } from './lookups';
import { pageOf } from './paging';
import { found, Refusal } from './refusal';
import { findTask } from './tasks';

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

export function unitsOf({ db }: Context, run: RunRow): UnitRow[] {
  return db.select().from(units).where(eq(units.run_id, run.id)).orderBy(units.id).all();
}

function findRun(context: Context, call: StepOnDataset, id: number): RunRow {
  const run = runsOf(context.db, ...checked(context, call)).find((each) => each.id === id);
  return found(run, 'The run');
}

const countWith = (rows: { status: Status }[], status: Status): number =>
  rows.filter((row) => row.status === status).length;

export function presentRun(context: Context, run: RunRow): Run {
  const rows = unitsOf(context, run);
  const task = run.task_id === null ? undefined : findTask(context, run.task_id);
  return {
    ...run,
    version: task?.version ?? null,
    args_schema_non_parallel: task?.args_schema_non_parallel ?? null,
    args_schema_parallel: task?.args_schema_parallel ?? null,
    num_submitted_units: countWith(rows, 'submitted'),
    num_done_units: countWith(rows, 'done'),
    num_failed_units: countWith(rows, 'failed'),
    num_units_with_warnings: rows.filter((unit) => unit.has_warnings).length
  };
}

function statusOf(context: Context, step: StepRow, job: JobRow): StepStatus | null {
  const datasetId = job.dataset_dump.id;
  const [run] = runsOf(context.db, step.id, datasetId);
  const isInJob = step.order >= job.first_task_index && step.order <= job.last_task_index;
  const isWaiting = job.status === 'submitted' && isInJob && run?.job_id !== job.id;
  if (!run) return isWaiting ? { status: 'submitted' } : null;
  const perImage = [...latestUnits(context.db, step.id, datasetId).values()];
  return {
    status: isWaiting ? 'submitted' : run.status,
    num_submitted_images: countWith(perImage, 'submitted'),
    num_done_images: countWith(perImage, 'done'),
    num_failed_images: countWith(perImage, 'failed'),
    num_available_images:
      perImage.length > run.num_available_images ? null : run.num_available_images,
    has_warnings: [...perImage, ...unitsOf(context, run)].some((unit) => unit.has_warnings)
  };
}

export const historyHandlers = {
  getLatestJob(context, call) {
    const [workflow, dataset] = [findWorkflow(context, call), findDataset(context, call)];
    const ofBoth = and(eq(jobs.workflow_id, workflow.id), eq(jobs.dataset_id, dataset.id));
    const [job] = selectJobs(context, ofBoth);
    if (!job) throw new Refusal(404, 'This workflow has not run on this dataset yet.');
    const statuses = stepsOf(context.db, workflow.id).map((step) => [
      step.id,
      statusOf(context, step, job)
    ]);
    return { ...presentJob(job), task_statuses: Object.fromEntries(statuses) };
  },

  queryImageStatus(context, call) {
    const latest = latestUnits(context.db, ...checked(context, call));
    const all = imagesOf(context.db, call.dataset_id);
    const { type_filters, attribute_filters } = call.body;
    const matches = filterImages(withStatus(all, latest), type_filters, attribute_filters)
      .sort((a, b) => (a.zarr_url < b.zarr_url ? -1 : 1))
      .map((image) => ({
        ...image,
        has_warnings: call.include_warnings
          ? (latest.get(image.zarr_url)?.has_warnings ?? false)
          : null
      }));
    const choices = filterChoices(all);
    choices.attributes[STATUS_ATTRIBUTE] = ['done', 'submitted', 'failed', 'unset'];
    return { ...pageOf(matches, call), ...choices };
  },

  getImageLog(context, { project_id, body }) {
    const latest = latestUnits(context.db, ...checked(context, { project_id, ...body }));
    return readLog(found(latest.get(body.zarr_url), 'A run of this step on that image').logfile);
  },

  listRuns: (context, call) =>
    runsOf(context.db, ...checked(context, call))
      .reverse()
      .map((run) => presentRun(context, run)),

  listUnits(context, call) {
    const rows = unitsOf(context, findRun(context, call, call.run_id));
    return pageOf(
      rows.filter(({ status }) => status === (call.unit_status ?? status)),
      call
    );
  },

  getUnitLog(context, call) {
    const rows = unitsOf(context, findRun(context, call, call.history_run_id));
    return readLog(
      found(
        rows.find(({ id }) => id === call.history_unit_id),
        'The unit'
      ).logfile
    );
  }
} satisfies Partial<Handlers>;
