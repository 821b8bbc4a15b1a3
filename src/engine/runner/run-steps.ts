import { and, eq } from 'drizzle-orm';
import {
  filterImages,
  nameImages,
  STATUS_ATTRIBUTE,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';
import { isConverter } from '$lib/contract/manifest';
import { describeTypes, inputTypesOf } from '$lib/contract/type-flow';
import { explainFailure, isOutOfSpace } from '$lib/disk/failures';
import { countOf, printable } from '$lib/text/wording';
import type { Database } from '../db/database';
import { imageListOf } from '../db/image-lists';
import type { StepRow } from '../db/queries';
import { jobPlans, runs, type JobRow, type RunRow } from '../db/schema';
import { STOPPED } from './endings';
import { imageChanges } from './image-updates';
import { runnable, whyOutOfReach, type JobPlan } from './job-plan';
import { RunHistory, startRun } from './run-history';
import { runUnits, type Outcome, type StepExecution } from './step-units';

const LISTED_FAILURES = 20;

export interface JobExecution extends Omit<StepExecution, 'step' | 'history'> {
  db: Database;
  job: JobRow;
  plan: JobPlan;
  /** The images that a filter on statuses has chosen. Those made from them are added. */
  chosen: Set<string> | undefined;
  log(line: string): void;
  onProgress(): void;
}

/** `runError` is a cause that belongs to no single unit, and leaves the run open. */
export class StepFailure extends Error {
  constructor(
    step: StepRow,
    causes: string[],
    readonly runError?: string
  ) {
    super([`${titleOf(step)} failed.`, ...causes].join('\n'));
  }
}

const titleOf = (step: StepRow): string =>
  `Step ${step.order + 1}, ${printable(step.alias ?? step.task.name)},`;

function explainNoImages(all: ListedImage[], available: ListedImage[], types: TypeFilters): string {
  if (all.length === 0)
    return 'The dataset has no images yet. Start the workflow with "Convert images".';
  if (available.length > 0) return "No image matches the job's attribute filters. Widen them.";
  return `This step works on ${describeTypes(types)} images, and the dataset has none. Remove the step, or put one before it that makes such images.`;
}

function describeFailures(outcomes: Outcome<unknown>[]): string[] {
  const urlsByCause = new Map<string, string[]>();
  for (const { url, error } of outcomes) {
    if (error === undefined) continue;
    const urls = urlsByCause.get(error) ?? [];
    urlsByCause.set(error, urls);
    if (url) urls.push(url);
  }
  const lines = [...urlsByCause].map(([cause, urls]) =>
    urls.length > 0 ? `${nameImages(urls)}: ${cause}` : cause
  );
  const unlisted = lines.splice(LISTED_FAILURES).length;
  return unlisted > 0 ? [...lines, `And ${unlisted} more.`] : lines;
}

/** `begun` is the step's run, if it started before a restart. */
async function runStep(
  execution: JobExecution,
  step: StepRow,
  types: TypeFilters,
  begun: RunRow | undefined
): Promise<void> {
  const { db, job, plan, chosen, log, zarrDir, stop, shutdown } = execution;
  const dataset_id = job.dataset_dump.id;
  const { [STATUS_ATTRIBUTE]: wantedStatus, ...attributeFilters } = job.attribute_filters;
  const images = imageListOf(db, dataset_id).all;
  const converts = isConverter(step.task.type);
  const available = converts ? [] : filterImages(images, types);
  const selected = filterImages(available, {}, attributeFilters).filter(
    ({ zarr_url }) => !chosen || chosen.has(zarr_url)
  );
  const run =
    begun ??
    startRun(db, step, { job_id: job.id, dataset_id, num_available_images: available.length });
  const history = new RunHistory(db, run, execution.onProgress);
  log(
    `${titleOf(step)} ${begun ? 'goes on' : 'started'}${converts ? '' : ` on ${countOf(selected.length, 'image')}`}.`
  );

  let failures: string[];
  try {
    if (!converts && selected.length === 0)
      throw new Error(explainNoImages(images, available, types));
    const urls = selected.map(({ zarr_url }) => zarr_url);
    // Again now, since a link may have changed since the job was submitted.
    const objection = whyOutOfReach(runnable(step), plan, [zarrDir, ...urls]);
    if (objection) throw new Error(objection);
    const outcomes = await runUnits({ ...execution, step, history }, urls);
    const outputs = outcomes.flatMap(({ output }) => output ?? []);
    const changes = imageChanges(outputs, {
      images,
      selected,
      zarrDir,
      outputTypes: step.task.output_types
    });
    failures = describeFailures(outcomes);
    for (const { zarr_url, origin } of changes.updated)
      if (origin && chosen?.has(origin)) chosen.add(zarr_url);
    history.finish(failures.length > 0 ? 'failed' : 'done', changes, () => {
      if (chosen)
        db.update(jobPlans)
          .set({ chosen: [...chosen] })
          .where(eq(jobPlans.job_id, job.id))
          .run();
    });
  } catch (error) {
    history.save();
    shutdown.throwIfAborted();
    const cause = isOutOfSpace(error) ? explainFailure(error) : (error as Error).message;
    throw new StepFailure(step, [cause], cause);
  }
  if (failures.length > 0) throw new StepFailure(step, stop.aborted ? [STOPPED] : failures);
  log(`${titleOf(step)} finished.`);
}

/** Runs a job's steps in order, and throws at the first that fails. It passes over what was done before a restart. */
export async function runSteps(execution: JobExecution): Promise<void> {
  const { db, job, plan, stop, shutdown } = execution;
  let runningTypes = job.type_filters;
  for (const step of plan.steps) {
    shutdown.throwIfAborted();
    const ofStep = and(
      eq(runs.step_id, step.id),
      eq(runs.dataset_id, job.dataset_dump.id),
      eq(runs.job_id, job.id)
    );
    const begun = db.select().from(runs).where(ofStep).get();
    if (begun?.status === 'failed') throw new StepFailure(step, []);
    if (!begun && stop.aborted) throw new Error(STOPPED);
    if (begun?.status !== 'done')
      await runStep(execution, step, { ...runningTypes, ...inputTypesOf(step) }, begun);
    runningTypes = { ...runningTypes, ...step.task.output_types };
  }
}
