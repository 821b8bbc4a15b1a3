import { appendFileSync, existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import {
  ERROR_PREFIX,
  progressLine,
  WARM_FLAG,
  WARNING_PREFIX,
  type WarmReply,
  type WarmRequest
} from '$lib/contract/task-protocol';
import { decodeJson } from '$lib/contract/json-text';
import { reasonOf } from '$lib/zarr/errors';
import { formatJson } from '$lib/zarr/json';
import type { Log, Task } from './declare';

const FILE_SYSTEM_ADVICE: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and run the step again.',
  EDQUOT: 'Your disk quota is used up. Free some space and run the step again.',
  EACCES: 'Permission was refused. Check who may read and write that folder.',
  EROFS: 'The disk is read-only. Choose another folder for the dataset.'
};

function explain(error: unknown): string {
  const advice = FILE_SYSTEM_ADVICE[String((error as NodeJS.ErrnoException | null)?.code)];
  return (advice ? `${advice} (${reasonOf(error)})` : reasonOf(error)).replace(/\s*\n\s*/g, ' ');
}

/** Work on a disk is synchronous, so it pauses this often to let a request to stop through. */
const BREATH_MS = 100;
const REPORT_MS = 2000;

function progressReporter(write: (line: string) => void): Log['progress'] {
  let [breathed, reported, furthest] = [Date.now(), Date.now(), 0];
  return async (share) => {
    if (Date.now() - breathed < BREATH_MS) return;
    await setImmediate();
    breathed = Date.now();
    if (breathed - reported < REPORT_MS || share < furthest + 0.01) return;
    [reported, furthest] = [breathed, share];
    write(progressLine(share));
  };
}

/** Runs one unit by Fractal's protocol and gives its exit code. */
export async function runUnit(
  task: Task,
  { argsFile, outFile }: Pick<WarmRequest, 'argsFile' | 'outFile'>,
  write: (line: string) => void = console.error
): Promise<number> {
  try {
    if (existsSync(outFile)) {
      throw new Error(`The output file ${outFile} already exists. Remove it or name another.`);
    }
    const output = await task.runUnit(decodeJson(await readFile(argsFile), argsFile), {
      info: write,
      warn: (message) => write(WARNING_PREFIX + message),
      progress: progressReporter(write)
    });
    await writeFile(outFile, formatJson(output));
    return 0;
  } catch (error) {
    // These are faults of ours and not of the input, so a report needs their stack.
    if (error instanceof TypeError || error instanceof RangeError) write(String(error.stack));
    write(ERROR_PREFIX + explain(error));
    return 1;
  }
}

function serveUnits(task: Task): void {
  process.on('message', async (request: WarmRequest) => {
    const write = (line: string): void => appendFileSync(request.logFile, `${line}\n`);
    const reply: WarmReply = { exitCode: await runUnit(task, request, write) };
    process.send?.(reply);
  });
  // The channel also closes when the engine is killed, and no orphan may go on writing.
  process.on('disconnect', () => process.exit());
}

/** The `main` of a task's executable. */
export async function runExecutable(task: Task): Promise<void> {
  // With a handler, a stop waits for the synchronous renames that publish an output.
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => process.exit(1));
  if (process.argv.includes(WARM_FLAG)) return serveUnits(task);
  const { values } = parseArgs({
    options: { 'args-json': { type: 'string' }, 'out-json': { type: 'string' } }
  });
  const { 'args-json': argsFile, 'out-json': outFile } = values;
  if (argsFile && outFile) {
    process.exitCode = await runUnit(task, { argsFile, outFile });
  } else {
    console.error(`${ERROR_PREFIX}Give both --args-json and --out-json.`);
    process.exitCode = 2;
  }
}
