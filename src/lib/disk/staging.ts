import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isS3 } from '$lib/text/paths';
import { grant, requireWritable } from './bounds';
import { uploadFile, uploadFolder } from './s3-upload';

const PREFIX = `.staging-${hostname()}-`;

export const removeFolder = (folder: string): void =>
  rmSync(folder, { recursive: true, force: true });

export function localScratchFolder(): string {
  const folder = process.env.FRACTAL_CACHE_DIR || tmpdir();
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Outputs for S3 are built on this machine. */
export const scratchFolderFor = (parent: string): string =>
  isS3(parent) ? localScratchFolder() : parent;

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** A process that is killed outright cannot tidy up, so the next one does. Its id follows `prefix` in a folder's name. */
export function removeAbandoned(parent: string, prefix: string): void {
  for (const name of readdirSync(parent)) {
    const pid = name.startsWith(prefix) && /^\d+(?=_|$)/.exec(name.slice(prefix.length))?.[0];
    if (pid && hasEnded(Number(pid))) removeFolder(join(parent, name));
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
  requireWritable(parent);
  const scratch = join(scratchFolderFor(parent), `${PREFIX}${process.pid}_${randomUUID()}`);
  const staged = join(scratch, 'new');
  const tidyUp = (): void => removeFolder(scratch);
  mkdirSync(staged, { recursive: true });
  process.once('exit', tidyUp);
  const revoke = grant(scratch);
  try {
    removeAbandoned(dirname(scratch), PREFIX);
    return await work(staged);
  } finally {
    process.off('exit', tidyUp);
    revoke();
    tidyUp();
  }
}

/**
 * Moves a staged folder or file to `target`. What was there goes to the scratch folder, to be removed with
 * it. The renames are synchronous so that a stop request cannot fall between them.
 */
export async function publish(staged: string, target: string): Promise<void> {
  requireWritable(target);
  if (isS3(target)) {
    const details = statSync(staged);
    return details.isFile()
      ? uploadFile(staged, details.size, target)
      : uploadFolder(staged, target);
  }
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
