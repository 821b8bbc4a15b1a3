import {
  filterImages,
  nameImages,
  STATUS_ATTRIBUTE,
  type ListedImage,
  type TypeFilters
} from '$lib/contract/images';
import { isConverter } from '$lib/contract/manifest';
import { countOf } from '$lib/contract/text';
import { describeTypes, inputTypesOf } from '$lib/contract/type-flow';
import type { Database } from '../db/database';
import { imagesOf, latestUnits, withStatus, type StepRow } from '../db/queries';
import type { JobRow } from '../db/schema';
import { imageChanges } from './image-updates';
import { RunHistory } from './run-history';
import { runUnits, type Outcome, type StepExecution } from './step-units';

const LISTED_FAILURES = 20;

export interface JobExecution extends Omit<StepExecution, 'step' | 'history'> {
  db: Database;
  job: JobRow;
  steps: StepRow[];
  log(line: string): void;
}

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

/** Runs a job's steps in order, and throws at the first that fails. */
export async function runSteps(execution: JobExecution): Promise<void> {
  const { db, job, steps, log, signal, zarrDir } = execution;
  const datasetId = job.dataset_dump.id;
  const { [STATUS_ATTRIBUTE]: wantedStatus, ...attributeFilters } = job.attribute_filters;
  // Statuses are read once, for the first step. Images derived later take the status of their origin.
  const passesStatus = new Set(
    filterImages(
      withStatus(imagesOf(db, datasetId), latestUnits(db, steps[0].id, datasetId)),
      {},
      wantedStatus && { [STATUS_ATTRIBUTE]: wantedStatus }
    ).map(({ zarr_url }) => zarr_url)
  );
  let runningTypes = job.type_filters;

  for (const step of steps) {
    if (signal.aborted) throw new Error(String(signal.reason));
    const title = `Step ${step.order + 1}, ${step.alias ?? step.task.name},`;
    const images = imagesOf(db, datasetId);
    const types = { ...runningTypes, ...inputTypesOf(step) };
    const converts = isConverter(step.task.type);
    const available = converts ? [] : filterImages(images, types);
    const selected = filterImages(available, {}, attributeFilters).filter(
      ({ zarr_url }) => !wantedStatus || passesStatus.has(zarr_url)
    );
    const start = { job_id: job.id, dataset_id: datasetId, num_available_images: available.length };
    const history = new RunHistory(db, step, start);
    log(`${title} started${converts ? '' : ` on ${countOf(selected.length, 'image')}`}.`);

    let failures: string[];
    try {
      if (!converts && selected.length === 0)
        throw new Error(explainNoImages(images, available, types));
      const urls = selected.map(({ zarr_url }) => zarr_url);
      const outcomes = await runUnits({ ...execution, step, history }, urls);
      const outputs = outcomes.flatMap(({ output }) => output ?? []);
      const outputTypes = step.task.output_types;
      const changes = imageChanges(outputs, { images, selected, zarrDir, outputTypes });
      failures = describeFailures(outcomes);
      history.finish(failures.length > 0 ? 'failed' : 'done', changes);
      for (const { zarr_url, origin } of changes.updated) {
        if (origin && passesStatus.has(origin)) passesStatus.add(zarr_url);
      }
    } catch (error) {
      failures = [(error as Error).message];
      history.fail(failures[0]);
    }
    if (failures.length > 0) {
      const causes = signal.aborted ? [String(signal.reason)] : failures;
      throw new Error([`${title} failed.`, ...causes].join('\n'));
    }
    log(`${title} finished.`);
    runningTypes = { ...runningTypes, ...step.task.output_types };
  }
}
