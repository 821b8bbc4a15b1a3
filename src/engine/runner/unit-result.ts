import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { appendFile, open, readFile } from 'node:fs/promises';
import { z } from 'zod';
import { causeIn, ERROR_PREFIX, progressIn, WARNING_PREFIX } from '$lib/contract/task-protocol';
import { decodeJson } from '$lib/contract/json-text';
import type { UnitEnd, UnitFiles } from '../executors/executor';

const LOG_LIMIT = 1024 * 1024;
const MESSAGE_LIMIT = 2000;
const TAIL_BYTES = 2048;

export interface UnitResult<Output> {
  /** Absent when the unit failed. */
  output?: Output;
  error?: string;
  warning?: string;
}

/** A log, or its last mebibyte if it is longer. */
export async function readLog(file: string): Promise<string> {
  const handle = await open(file).catch(() => undefined);
  if (!handle) return '';
  try {
    const { size } = await handle.stat();
    const length = Math.min(size, LOG_LIMIT);
    const { buffer } = await handle.read(Buffer.alloc(length), 0, length, size - length);
    return (
      (size > length ? `[The start is left out. It is in ${file}.]\n` : '') + buffer.toString()
    );
  } finally {
    await handle.close();
  }
}

/** Of a unit that may not have started, by the end of its log. */
export function progressOfUnit(logFile: string): number {
  if (!existsSync(logFile)) return 0;
  const [descriptor, tail] = [openSync(logFile, 'r'), Buffer.alloc(TAIL_BYTES)];
  try {
    const start = Math.max(0, fstatSync(descriptor).size - TAIL_BYTES);
    return progressIn(tail.toString('utf8', 0, readSync(descriptor, tail, 0, TAIL_BYTES, start)));
  } finally {
    closeSync(descriptor);
  }
}

function messageIn(line: string | undefined, prefix: string): string | undefined {
  return (line?.startsWith(prefix) ? line.slice(prefix.length) : line)?.slice(0, MESSAGE_LIMIT);
}

async function readOutput<Output>(file: string, schema: z.ZodType<Output>): Promise<Output> {
  const bytes = await readFile(file).catch(() => undefined);
  const result = schema.safeParse((bytes && decodeJson(bytes, file)) ?? {});
  if (result.success) return result.data;
  const faults = z.prettifyError(result.error).replace(/✖ /g, '').replace(/\s+/g, ' ');
  throw new Error(`The task's output is not valid: ${faults}`);
}

/** What came of a unit, judging by how it ended, its output file and its log. */
export async function readUnitResult<Output>(
  { outFile, logFile }: UnitFiles,
  end: UnitEnd,
  schema: z.ZodType<Output>
): Promise<UnitResult<Output>> {
  const lines = (await readLog(logFile)).split(/\r?\n/).filter((line) => line.trim());
  // Fractal's rule: any mention of the word counts.
  const warning = messageIn(
    lines.find((line) => /warning/i.test(line)),
    WARNING_PREFIX
  );
  const failWith = async (error: string): Promise<UnitResult<Output>> => {
    await appendFile(logFile, `${ERROR_PREFIX}${error}\n`).catch(() => {});
    return { error, warning };
  };

  if ('interruption' in end) return failWith(end.interruption);
  if (end.exitCode !== 0) {
    const error = (causeIn(lines) ?? lines.at(-1))?.slice(0, MESSAGE_LIMIT);
    return error ? { error, warning } : failWith(`The task exited with code ${end.exitCode}.`);
  }
  return readOutput(outFile, schema).then(
    (output) => ({ output, warning }),
    (error: Error) => failWith(error.message)
  );
}
