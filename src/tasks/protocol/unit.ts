import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { ERROR_PREFIX, progressLine, WARNING_PREFIX } from '$lib/contract/task-protocol';
import { WARM_FLAG, type WarmReply, type WarmRequest } from '$lib/contract/warm-protocol';
import { confineAsTold } from '$lib/disk/bounds';
import { explainFailure } from '$lib/disk/failures';
import { decodeJson } from '$lib/text/json';
import { formatJson } from '$lib/zarr/json';
import type { Log, Task } from './declare';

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
    // This file says that the unit is done, so no request to stop may come between.
    writeFileSync(outFile, formatJson(output));
    return 0;
  } catch (error) {
    // These are faults of ours and not of the input, so a report needs their stack.
    if (error instanceof TypeError || error instanceof RangeError) write(String(error.stack));
    write(ERROR_PREFIX + explainFailure(error));
    return 1;
  }
}

function serveUnits(task: Task): void {
  process.on('message', async (request: WarmRequest) => {
    const write = (line: string): void => {
      try {
        appendFileSync(request.logFile, `${line}\n`);
      } catch {
        // The engine passes this on to the log, and says so if it cannot either.
        console.error(line);
      }
    };
    const exitCode = await runUnit(task, request, write);
    const reply: WarmReply = { exitCode, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 };
    process.send?.(reply);
  });
  // The channel also closes when the engine is killed, and no orphan may go on writing.
  process.on('disconnect', () => process.exit());
}

/** The `main` of a task's executable. */
export async function runExecutable(task: Task): Promise<void> {
  // With a handler, a stop waits for the synchronous renames that publish an output.
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => process.exit(1));
  confineAsTold();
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
