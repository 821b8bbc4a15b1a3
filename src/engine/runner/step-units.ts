import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { z } from 'zod';
import { isCompound, isConverter, type Phase } from '$lib/contract/manifest';
import { needsIn } from '$lib/contract/needs';
import { initOutput, taskOutput, type TaskOutput } from '$lib/contract/task-protocol';
import { slugify } from '$lib/text/names';
import { countOf } from '$lib/text/wording';
import type { StepRow } from '../db/queries';
import type { Batch, Executor, UnitEnd, UnitFiles } from '../executors/executor';
import { STOPPED } from './endings';
import { withoutTwins } from './image-updates';
import { FILES_AT_ONCE, longestFirst } from './longest-first';
import type { RunHistory } from './run-history';
import { hasValidOutput, readUnitResult, type UnitResult } from './unit-result';

const MAX_UNITS = 20_000;

export interface StepExecution extends Pick<Batch, 'environment' | 'cwd' | 'stop' | 'shutdown'> {
  step: StepRow;
  history: RunHistory;
  executor: Executor;
  /** Units that were cut off are still in the executor's hands, and it tells how they end. */
  isOnCluster: boolean;
  jobFolder: string;
  zarrDir: string;
}

/** The arguments that the engine supplies to a unit. */
interface Supplied {
  zarr_url?: string;
  zarr_urls?: string[];
  zarr_dir?: string;
  init_args?: object;
}

export type Outcome<Output> = UnitResult<Output> & { url?: string };

function filesOf(folder: string, phase: Phase, index: number): UnitFiles {
  const prefix =
    phase === 'parallel' ? `par-000000-${String(index).padStart(7, '0')}-` : 'non_par--';
  return {
    argsFile: join(folder, `${prefix}args.json`),
    outFile: join(folder, `${prefix}metadiff.json`),
    logFile: join(folder, `${prefix}log.txt`)
  };
}

async function runPhase<Output>(
  { step, history, executor, jobFolder, isOnCluster, ...surroundings }: StepExecution,
  phase: Phase,
  calls: Supplied[],
  schema: z.ZodType<Output>
): Promise<Outcome<Output>[]> {
  if (calls.length > MAX_UNITS) {
    throw new Error(
      `The step would run ${countOf(calls.length, 'time')}, and the limit is ${countOf(MAX_UNITS, 'time')}. Run it on part of the dataset.`
    );
  }
  const command = step.task[`argv_${phase}`];
  if (!command) throw new Error(`The task "${step.task.name}" has no ${phase} executable.`);
  const needs = needsIn(step[`meta_${phase}`]);
  const folder = join(jobFolder, `${step.order}_${slugify(step.task.name)}`);
  const units = calls.map(({ zarr_url: url }, index) => ({
    ...filesOf(folder, phase, index),
    index,
    url
  }));
  const compound = isCompound(step.task.type);
  const planned = calls.map(({ zarr_url, zarr_urls }, index) => ({
    zarr_urls: zarr_url ? [zarr_url] : (zarr_urls ?? []),
    logfile: units[index].logFile
  }));

  const recalled = history.recall(phase, planned);
  await mkdir(folder, { recursive: true });
  const writeArguments = (call: Supplied, index: number): Promise<void> =>
    writeFile(
      units[index].argsFile,
      JSON.stringify({ ...step[`args_${phase}`], ...call }, null, 2)
    );
  // On a cluster, a task may be reading its file at this moment.
  if (!recalled || !isOnCluster) {
    const limit = pLimit(FILES_AT_ONCE);
    await Promise.all(calls.map((call, index) => limit(writeArguments, call, index)));
  }
  const recorded =
    recalled ??
    history.addUnits(
      phase,
      planned,
      !compound || phase === 'non_parallel',
      executor.requestFor(needs)
    );

  const outcomes: Outcome<Output>[] = [];
  async function ended(index: number, end: UnitEnd): Promise<void> {
    const { url } = units[index];
    const read = await readUnitResult(units[index], end, schema);
    // Without its path, one cause is the same for all wells, and is told once.
    const isAboutIt = !isConverter(step.task.type) && read.error?.startsWith(`${url} `);
    const result = isAboutIt
      ? { ...read, error: read.error?.replace(String(url), 'The image') }
      : read;
    outcomes[index] = { ...result, url };
    history.endUnit(recorded[index].id, result, end, compound);
  }
  for (const unit of recalled ? units : []) {
    const { outcome } = recorded[unit.index];
    // A task writes its output last, so one whose end was not saved in time has still done its work.
    const isDone = existsSync(unit.outFile)
      ? (outcome === 'done' || (outcome === 'submitted' && !isOnCluster)) &&
        (await hasValidOutput(unit, schema))
      : outcome === 'done';
    if (isDone) await ended(unit.index, { exitCode: 0 });
  }

  const { environment, cwd, stop, shutdown } = surroundings;
  const open = await longestFirst(
    units.filter(({ index }) => !outcomes[index]),
    history.earlierUsage(phase)
  );
  if (open.length > 0)
    await executor.run(
      {
        command,
        staysWarm: step.group.stays_warm,
        needs,
        units: open,
        folder: join(folder, `slurm-${phase}`),
        environment,
        cwd,
        stop,
        shutdown
      },
      {
        ended,
        started: (index) => history.startUnit(recorded[index].id),
        clusterJobs: (jobs) => history.showCluster(phase, jobs)
      }
    );
  for (const { index, url } of units) {
    if (outcomes[index]) continue;
    shutdown.throwIfAborted();
    outcomes[index] = { error: STOPPED, url };
    history.endUnit(recorded[index].id, outcomes[index], {}, compound);
  }
  return outcomes;
}

/** Makes the calls that the step's task type prescribes for the images at `urls`. */
export async function runUnits(
  execution: StepExecution,
  urls: string[]
): Promise<Outcome<TaskOutput>[]> {
  const { type } = execution.step.task;
  if (type === 'parallel') {
    const calls = urls.map((zarr_url) => ({ zarr_url }));
    return runPhase(execution, 'parallel', calls, taskOutput);
  }
  const call = { zarr_dir: execution.zarrDir, ...(!isConverter(type) && { zarr_urls: urls }) };
  if (!isCompound(type)) return runPhase(execution, 'non_parallel', [call], taskOutput);

  const [{ output, error }] = await runPhase(execution, 'non_parallel', [call], initOutput);
  if (!output) return [{ error }];
  const calls = withoutTwins(output.parallelization_list);
  if (calls.length === 0) return [{ output: taskOutput.parse({}) }];
  return runPhase(execution, 'parallel', calls, taskOutput);
}
