import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '$lib/client/client';
import type { StepProgress } from '$lib/contract/extensions';
import { nameImages } from '$lib/contract/images';
import type { Step } from '$lib/contract/replies';
import { printable } from '$lib/text/wording';

const POLL_MS = 100;
const BAR_WIDTH = 20;

function describe(title: string, { total, done, failed, cluster }: StepProgress): string {
  const waiting =
    cluster.every(({ state }) => state !== 'running') &&
    cluster.find(({ state }) => state === 'queued');
  if (waiting)
    return `${title}  queued on the cluster${waiting.reason ? `: ${waiting.reason}` : ''}`;
  if (total === 0) return title;
  const filled = Math.round((BAR_WIDTH * (done + failed)) / total);
  const bar = '█'.repeat(filled).padEnd(BAR_WIDTH, '·');
  return `${title}  ${bar}  ${done} of ${total} done${failed > 0 ? `, ${failed} failed` : ''}`;
}

function printNotices({ notices }: StepProgress): void {
  for (const { severity, message, zarr_urls } of notices) {
    const where = zarr_urls.length > 0 ? ` ${nameImages(zarr_urls)}:` : '';
    const text = `    ${severity === 'error' ? 'Error' : 'Warning'}:${where} ${message}`;
    console.error(text.split('\n').map(printable).join('\n'));
  }
}

/** Prints each step's progress until the job ends, and tells whether it succeeded. */
export async function followJob(
  api: Client,
  ids: { project_id: number; workflow_id: number; dataset_id: number },
  steps: Step[]
): Promise<boolean> {
  const titles = steps.map(
    (step, i) => `[${i + 1}/${steps.length}] ${printable(step.alias ?? step.task.name)}`
  );
  const width = Math.max(...titles.map(({ length }) => length));
  const { stdout } = process;
  // A terminal shows one line that changes. A log file gets a line for each tenth of a step.
  const rewind = stdout.isTTY ? '\r\x1b[K' : '';
  for (let current = 0, tenthsShown = 0; ; await sleep(POLL_MS)) {
    const job = await api.getLatestJob(ids);
    const progress = await api.getProgress(ids);
    for (; current < steps.length && progress[steps[current].id]; current++, tenthsShown = 0) {
      const state = progress[steps[current].id];
      const line = describe(titles[current].padEnd(width), state);
      if (job.task_statuses[steps[current].id]?.status === 'submitted') {
        const tenths = Math.floor((10 * (state.done + state.failed)) / state.total);
        if (stdout.isTTY) stdout.write(rewind + line);
        else if (tenths > tenthsShown && tenths < 10) console.log(line);
        tenthsShown = tenths || 0;
        break;
      }
      console.log(rewind + line);
      printNotices(state);
    }
    if (job.status === 'failed' && Object.keys(progress).length === 0)
      console.error(job.log?.trim());
    if (job.status !== 'submitted') return job.status === 'done';
  }
}
