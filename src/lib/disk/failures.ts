import { reasonOf } from '../zarr/errors';

export const DISK_FULL = 'The disk is full. Free some space and try again.';

const ADVICE: Record<string, string | undefined> = {
  ENOSPC: DISK_FULL,
  SQLITE_FULL: DISK_FULL,
  EDQUOT: 'Your disk quota is used up. Free some space and try again.',
  EACCES: 'Permission was refused. Check who may read and write that folder.',
  EROFS: 'The disk is read-only. Choose another folder for the dataset.'
};

/** The database's errors come wrapped. */
function codeOf(error: unknown): string {
  const { code, cause } = (error ?? {}) as NodeJS.ErrnoException;
  return code ?? (cause ? codeOf(cause) : '');
}

export const isOutOfSpace = (error: unknown): boolean =>
  ['ENOSPC', 'EDQUOT', 'SQLITE_FULL'].includes(codeOf(error));

/** On one line, with the way out first if the file system is the cause. */
export function explainFailure(error: unknown): string {
  const [advice, reason] = [ADVICE[codeOf(error)], reasonOf(error)];
  return (advice ? `${advice} (${reason})` : reason).replace(/\s*\n\s*/g, ' ');
}
