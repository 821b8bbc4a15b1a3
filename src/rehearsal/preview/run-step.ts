import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { split } from 'shlex';
import type { z } from 'zod';
import type { ListedImage } from '$lib/contract/images';
import { isCompound, isConverter, type Phase } from '$lib/contract/manifest';
import type { RehearsedStep } from '$lib/contract/rehearsal';
import {
  initOutput,
  progressIn,
  taskOutput,
  type Reach,
  type TaskOutput
} from '$lib/contract/task-protocol';
import { listFiles } from '$lib/disk/listing';
import { localScratchFolder, withStaging } from '$lib/disk/staging';
import { Crew } from '../../engine/executors/keeper/crew';
import { ordersFor } from '../../engine/executors/orders-for';
import { readLog } from '../../engine/log-files';
import { environmentOf } from '../../engine/runner/job-plan';
import { imageChanges } from '../../engine/runner/image-updates';
import { readUnitResult } from '../../engine/runner/unit-result';
import { findTask } from '../../tasks';
import type { Reporter } from '../../tasks/protocol/declare';
import { copyState, type Outcome, type State } from './scratch';

const LOG_POLL_MS = 300;
const MOST_LINES = 500;

export interface Listener {
  signal: AbortSignal;
  line(text: string): void;
  progress(share: number): void;
}

/** Each report of progress is a chance to hear that the preview is no longer wanted. */
export function reporterFor(
  { signal, progress }: Listener,
  line: (text: string) => void,
  warn = line
): Reporter {
  return {
    info: line,
    warn,
    async progress(share) {
      await setImmediate();
      signal.throwIfAborted();
      progress(share);
    }
  };
}

/** By Fractal's protocol, as a job would run it. */
async function callCommand<Output>(
  command: string,
  args: object,
  schema: z.ZodType<Output>,
  log: Reporter,
  { signal, progress }: Listener,
  { near, reach }: { near: string; reach: Reach }
): Promise<Output> {
  return withStaging(near, async (folder) => {
    const unit = {
      argsFile: join(folder, 'args.json'),
      outFile: join(folder, 'out.json'),
      logFile: join(folder, 'log.txt')
    };
    writeFileSync(unit.argsFile, JSON.stringify(args));
    let passed = 0;
    async function passOn(end = ''): Promise<void> {
      const text = (await readLog(unit.logFile)) + end;
      const lines = text.split(/\r?\n/).slice(0, -1);
      for (const line of lines.slice(passed)) if (line.trim()) log.info(line);
      passed = Math.max(passed, lines.length);
      if (progressIn(text) > 0) progress(progressIn(text));
    }
    const timer = setInterval(passOn, LOG_POLL_MS);
    const crew = new Crew(ordersFor({ command: split(command), staysWarm: false, needs: {} }), {
      environment: environmentOf(reach, localScratchFolder()),
      cwd: existsSync(reach.cwd) ? reach.cwd : folder
    });
    const stop = (): void => void crew.stop();
    signal.addEventListener('abort', stop);
    const end = await crew.run(unit);
    signal.removeEventListener('abort', stop);
    clearInterval(timer);
    await crew.stop();
    const result = await readUnitResult(unit, end, schema);
    await passOn('\n');
    if (!result.output) throw new Error(result.error);
    return result.output;
  });
}

/** Makes the calls that the task's type prescribes. */
async function runUnits(
  step: RehearsedStep,
  urls: string[],
  dir: string,
  log: Reporter,
  listener: Listener,
  reach: Reach | undefined
): Promise<TaskOutput[]> {
  const { task } = step;
  async function call<Output>(
    phase: Phase,
    supplied: object,
    schema: z.ZodType<Output>
  ): Promise<Output> {
    listener.signal.throwIfAborted();
    const args = { ...step[`args_${phase}`], ...supplied };
    if (!step.isBuiltIn && reach)
      return callCommand(String(task[`command_${phase}`]), args, schema, log, listener, {
        near: dirname(dir),
        reach
      });
    return schema.parse(
      JSON.parse(JSON.stringify((await findTask(task.name).runUnit(args, log)) ?? {}))
    );
  }
  const whole = { zarr_dir: dir, ...(!isConverter(task.type) && { zarr_urls: urls }) };
  if (task.type !== 'parallel' && !isCompound(task.type))
    return [await call('non_parallel', whole, taskOutput)];
  const units = isCompound(task.type)
    ? (await call('non_parallel', whole, initOutput)).parallelization_list
    : urls.map((zarr_url) => ({ zarr_url }));
  const outputs = [];
  for (const unit of units) outputs.push(await call('parallel', unit, taskOutput));
  return outputs;
}

/** The time of a change of status is left out, since linking alters it. */
const stampsIn = async (folder: string): Promise<Map<string, string>> =>
  new Map((await listFiles(folder)).map(({ path, stamp }) => [path, stamp.replace(/ \d+$/, '')]));

/** Runs a step on `chosen` of a state's images, in a copy of that state at `folder`. */
export async function runStep(
  step: RehearsedStep,
  from: State,
  chosen: ListedImage[],
  folder: string,
  listener: Listener,
  packageReach?: Reach
): Promise<Outcome> {
  await copyState(from, folder, step.isBuiltIn);
  const before = await stampsIn(folder);
  const shorten = (text: string): string => text.replaceAll(`${folder}/`, '');
  const move =
    (to: (url: string) => string) =>
    (image: ListedImage): ListedImage => ({
      ...image,
      zarr_url: to(image.zarr_url),
      origin: image.origin && to(image.origin)
    });
  const [images, selected] = [from.images, chosen].map((list) =>
    list.map(move((url) => `${folder}/${url}`))
  );
  const [lines, warnings]: string[][] = [[], []];
  function line(text: string): void {
    if (lines.push(shorten(text)) > MOST_LINES) lines.shift();
    listener.line(shorten(text));
  }
  const log = reporterFor(listener, line, (text) => warnings.push(shorten(text)));
  try {
    const outputs = await runUnits(
      step,
      selected.map(({ zarr_url }) => zarr_url),
      folder,
      log,
      listener,
      packageReach
    );
    const { updated, removed } = imageChanges(outputs, {
      images,
      selected,
      zarrDir: folder,
      outputTypes: step.task.output_types
    });
    const after = new Map([...images, ...updated].map((image) => [image.zarr_url, image]));
    const written = [...(await stampsIn(folder))].flatMap(([path, stamp]) =>
      before.get(path) === stamp ? [] : dirname(path)
    );
    return {
      images: [...after.values()]
        .filter(({ zarr_url }) => !removed.includes(zarr_url))
        .map(move(shorten)),
      lines,
      warnings,
      written: [...new Set(written)]
    };
  } catch (cause) {
    throw new Error(shorten((cause as Error).message), { cause });
  }
}
