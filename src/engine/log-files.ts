import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { progressIn } from '$lib/contract/task-protocol';

const LOG_LIMIT = 1024 * 1024;
const TAIL_BYTES = 2048;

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
