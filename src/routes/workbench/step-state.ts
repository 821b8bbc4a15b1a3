import type { StepProgress } from '$lib/contract/extensions';
import type { LatestJob } from '$lib/contract/resources';
import { countOf } from '$lib/contract/text';

export interface StepState {
  kind: 'idle' | 'incomplete' | 'waiting' | 'running' | 'done' | 'warning' | 'failed';
  text: string;
  /** From 0 to 1, while the step runs. */
  fraction?: number;
}

/** What to say of a step. Counts come from `progress` where the backend has it, and else from the job. */
export function stateOf(
  stepId: number,
  earlierIds: number[],
  isValid: boolean,
  job: LatestJob | undefined,
  progress: StepProgress | undefined
): StepState {
  const status = job?.task_statuses[stepId];
  const done = progress?.done ?? status?.num_done_images ?? 0;
  const failed = progress?.failed ?? status?.num_failed_images ?? 0;
  const total = progress?.total ?? done + failed + (status?.num_submitted_images ?? 0);

  if (status?.status === 'submitted') {
    const isWaiting = earlierIds.some((id) => job?.task_statuses[id]?.status === 'submitted');
    if (isWaiting) return { kind: 'waiting', text: 'Waiting' };
    if (total === 0 || (progress && progress.job_id !== job?.id))
      return { kind: 'running', text: 'Starting', fraction: 0 };
    const text = `${done} of ${countOf(total, 'image')}${failed > 0 ? `, ${failed} failed` : ''}`;
    return { kind: 'running', text, fraction: (done + failed) / total };
  }
  if (!isValid) return { kind: 'incomplete', text: 'Needs your input' };
  if (!status) return { kind: 'idle', text: 'Not run yet' };
  if (status.status === 'failed') {
    return {
      kind: 'failed',
      text: failed > 0 ? `Failed on ${failed} of ${countOf(total, 'image')}` : 'Failed'
    };
  }
  const text = done > 0 ? `Done, ${countOf(done, 'image')}` : 'Done';
  return status.has_warnings
    ? { kind: 'warning', text: `${text}, with warnings` }
    : { kind: 'done', text };
}
