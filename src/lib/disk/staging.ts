import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';

const PREFIX = `.staging-${hostname()}-`;

const remove = (folder: string): void => rmSync(folder, { recursive: true, force: true });

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** A process that is killed outright cannot tidy up, so the next one on its machine does. */
function removeAbandoned(parent: string): void {
  for (const name of readdirSync(parent)) {
    const pid = name.startsWith(PREFIX) && /^(\d+)_/.exec(name.slice(PREFIX.length))?.[1];
    if (pid && hasEnded(Number(pid))) remove(join(parent, name));
  }
}

/**
 * Runs `work` with an empty scratch folder inside `parent`, and removes whatever is left of it.
 * Outputs are built there and then moved into place, so they appear whole or not at all.
 */
export async function withStaging<T>(
  parent: string,
  work: (staged: string) => Promise<T>
): Promise<T> {
  const scratch = join(parent, `${PREFIX}${process.pid}_${randomUUID()}`);
  const staged = join(scratch, 'new');
  const tidyUp = (): void => remove(scratch);
  mkdirSync(staged, { recursive: true });
  process.once('exit', tidyUp);
  try {
    removeAbandoned(parent);
    return await work(staged);
  } finally {
    process.off('exit', tidyUp);
    tidyUp();
  }
}

/**
 * Moves a staged folder to `target`. What was there goes to the scratch folder, to be removed with
 * it. The renames are synchronous so that a stop request cannot fall between them.
 */
export function publish(staged: string, target: string): void {
  const replaced = join(dirname(staged), `old-${randomUUID()}`);
  mkdirSync(dirname(target), { recursive: true });
  if (!existsSync(target)) return renameSync(staged, target);
  renameSync(target, replaced);
  try {
    renameSync(staged, target);
  } catch (error) {
    renameSync(replaced, target);
    throw error;
  }
}
