import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/**
 * Runs `work` with an empty scratch folder inside `parent`, and removes whatever is left of it.
 * Outputs are built there and then moved into place, so they appear whole or not at all.
 */
export async function withStaging<T>(
  parent: string,
  work: (staged: string) => Promise<T>
): Promise<T> {
  const scratch = join(parent, `.staging-${randomUUID()}`);
  const staged = join(scratch, 'new');
  await mkdir(staged, { recursive: true });
  try {
    return await work(staged);
  } finally {
    await rm(scratch, { recursive: true, force: true });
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
