import type { Job } from '$lib/contract/replies';

const MAX_LINES = 12;
/** The engine, and fractal-server, start each entry of a job's log with its date. */
const ENTRY = /^\d{4}-\d\d-\d\d[ T][\d:,.]+( UTC)?[\s-]*/;

/** Why a job failed: what its cluster said, or else the last entry of its log. */
export function failureIn({ status, log, executor_error_log }: Job): string | undefined {
  if (status !== 'failed') return undefined;
  const lines = (executor_error_log?.trim() || log || '').trim().split(/\r?\n/);
  const start = Math.max(
    0,
    lines.findLastIndex((line) => ENTRY.test(line))
  );
  return lines.slice(start).slice(-MAX_LINES).join('\n').replace(ENTRY, '') || undefined;
}
