import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { z } from 'zod';
import { isCompound, isConverter, type Phase } from '$lib/contract/manifest';
import { initOutput, taskOutput, type TaskOutput } from '$lib/contract/task-protocol';
import { countOf, slugify } from '$lib/contract/text';
import type { StepRow } from '../db/queries';
import type { Executor, UnitFiles } from '../executors/executor';
import { withoutTwins } from './image-updates';
import type { RunHistory } from './run-history';
import { readUnitResult, type UnitResult } from './unit-result';

const MAX_UNITS = 20_000;

export interface StepExecution {
  step: StepRow;
  history: RunHistory;
  executor: Executor;
  jobFolder: string;
  zarrDir: string;
  signal: AbortSignal;
  onProgress(): void;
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
  { step, history, executor, jobFolder, signal, onProgress }: StepExecution,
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
  const folder = join(jobFolder, `${step.order}_${slugify(step.task.name)}`);
  await mkdir(folder, { recursive: true });
  const units = calls.map((_, index) => filesOf(folder, phase, index));
  for (const [index, call] of calls.entries()) {
    const args = { ...step[`args_${phase}`], ...call };
    await writeFile(units[index].argsFile, JSON.stringify(args, null, 2));
  }

  const compound = isCompound(step.task.type);
  const planned = calls.map(({ zarr_url, zarr_urls }, index) => ({
    zarr_urls: zarr_url ? [zarr_url] : (zarr_urls ?? []),
    logfile: units[index].logFile
  }));
  const ids = history.addUnits(phase, planned, !compound || phase === 'non_parallel');
  onProgress();

  const outcomes: Outcome<Output>[] = [];
  const meta = step[`meta_${phase}`] ?? {};
  const batch = { command, staysWarm: step.group.stays_warm, meta, units, signal };
  await executor.run(batch, async (index, end) => {
    const result = await readUnitResult(units[index], end, schema);
    outcomes[index] = { ...result, url: calls[index].zarr_url };
    history.endUnit(ids[index], result, compound);
    onProgress();
  });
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
