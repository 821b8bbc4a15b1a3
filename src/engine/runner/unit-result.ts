import { appendFile, readFile, stat } from 'node:fs/promises';
import { z } from 'zod';
import { causeIn, ERROR_PREFIX, WARNING_PREFIX } from '$lib/contract/task-protocol';
import { DISK_FULL } from '$lib/disk/failures';
import { decodeJson } from '$lib/text/json';
import type { UnitEnd, UnitFiles } from '../executors/executor';
import { readLog } from '../log-files';

const MESSAGE_LIMIT = 2000;
const SHOWN_WARNINGS = 2;
const OUTPUT_MEGABYTES = 256;
/** As the system, Python and Node word it. */
const NO_SPACE = /No space left on device|Disk quota exceeded|ENOSPC/;

export interface UnitResult<Output> {
  /** Absent when the unit failed. */
  output?: Output;
  error?: string;
  warning?: string;
}

/** Fractal's rule: any mention of the word counts. Lines that are marked as warnings are all meant for users. */
function warningIn(lines: string[]): string | undefined {
  const marked = lines.flatMap((line) =>
    line.startsWith(WARNING_PREFIX) ? line.slice(WARNING_PREFIX.length) : []
  );
  const distinct = [...new Set(marked)];
  const shown = [
    ...distinct.slice(0, SHOWN_WARNINGS),
    ...(distinct.length > SHOWN_WARNINGS ? ['The log has more.'] : [])
  ];
  return (shown.join('\n') || lines.find((line) => /warning/i.test(line)))?.slice(0, MESSAGE_LIMIT);
}

async function readOutput<Output>(file: string, schema: z.ZodType<Output>): Promise<Output> {
  const size = (await stat(file).catch(() => undefined))?.size;
  if (size && size > OUTPUT_MEGABYTES * 1e6)
    throw new Error(
      `The task's output is larger than ${OUTPUT_MEGABYTES} MB. It may only list images.`
    );
  const bytes = size === undefined ? undefined : await readFile(file);
  const result = schema.safeParse((bytes && decodeJson(bytes, file)) ?? {});
  if (result.success) return result.data;
  const faults = z.prettifyError(result.error).replace(/✖ /g, '').replace(/\s+/g, ' ');
  throw new Error(`The task's output is not valid: ${faults}`);
}

export const hasValidOutput = ({ outFile }: UnitFiles, schema: z.ZodType): Promise<boolean> =>
  readOutput(outFile, schema).then(
    () => true,
    () => false
  );

/** What came of a unit, judging by how it ended, its output file and its log. */
export async function readUnitResult<Output>(
  { outFile, logFile }: UnitFiles,
  end: UnitEnd,
  schema: z.ZodType<Output>
): Promise<UnitResult<Output>> {
  const lines = (await readLog(logFile)).split(/\r?\n/).filter((line) => line.trim());
  const warning = warningIn(lines);
  const failWith = async (error: string): Promise<UnitResult<Output>> => {
    await appendFile(logFile, `${ERROR_PREFIX}${error}\n`).catch(() => {});
    return { error, warning };
  };

  if ('interruption' in end) return failWith(end.interruption);
  if (end.exitCode !== 0) {
    const error = (causeIn(lines) ?? lines.at(-1))?.slice(0, MESSAGE_LIMIT);
    if (error && NO_SPACE.test(error) && !/^(The disk is full|Your disk quota)/.test(error))
      return { error: `${DISK_FULL} (${error})`, warning };
    return error ? { error, warning } : failWith(`The task exited with code ${end.exitCode}.`);
  }
  return readOutput(outFile, schema).then(
    (output) => ({ output, warning }),
    (error: Error) => failWith(error.message)
  );
}
