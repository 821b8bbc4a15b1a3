import type { StepProgress } from '$lib/contract/extensions';
import type { LatestJob } from '$lib/contract/resources';
import { countOf } from '$lib/contract/text';
import type { StepDraft } from './step-draft.svelte';

export interface StepState {
  kind: 'idle' | 'incomplete' | 'waiting' | 'running' | 'done' | 'warning' | 'failed';
  text: string;
  /** From 0 to 1, while the step runs. */
  fraction?: number;
}

type Progress = Record<string, StepProgress | undefined>;

/** Why a step's results may no longer be what the workflow would give. */
function staleness(step: StepDraft, earlier: StepDraft[], progress: Progress): string | undefined {
  const own = progress[step.id];
  if (!own) return undefined;
  if (!step.hasArguments(own.args)) return 'Changed since it ran';
  const isBehind = earlier.some((other) => {
    const theirs = progress[other.id];
    return theirs && (theirs.job_id > own.job_id || !other.hasArguments(theirs.args));
  });
  return isBehind ? 'Older than an earlier step' : undefined;
}

/** What to say of a step. Counts come from `progress` where the backend has it, and else from the job. */
export function stateOf(
  step: StepDraft,
  earlier: StepDraft[],
  job: LatestJob | undefined,
  progress: Progress
): StepState {
  const [status, own] = [job?.task_statuses[step.id], progress[step.id]];
  const done = own?.done ?? status?.num_done_images ?? 0;
  const failed = own?.failed ?? status?.num_failed_images ?? 0;
  const total = own?.total ?? done + failed + (status?.num_submitted_images ?? 0);
  const all = countOf(total, 'image');

  if (status?.status === 'submitted') {
    if (earlier.some(({ id }) => job?.task_statuses[id]?.status === 'submitted'))
      return { kind: 'waiting', text: 'Waiting' };
    if (total === 0 || (own && own.job_id !== job?.id))
      return { kind: 'running', text: 'Starting', fraction: 0 };
    return {
      kind: 'running',
      text: `${done} of ${all}${failed > 0 ? `, ${failed} failed` : ''}`,
      fraction: (done + failed) / total
    };
  }
  if (!step.isValid) return { kind: 'incomplete', text: 'Needs your input' };
  if (!status) return { kind: 'idle', text: 'Not run yet' };
  if (own?.is_stopped)
    return { kind: 'incomplete', text: total > 0 ? `Stopped at ${done} of ${all}` : 'Stopped' };
  if (status.status === 'failed')
    return { kind: 'failed', text: failed > 0 ? `Failed on ${failed} of ${all}` : 'Failed' };
  const stale = staleness(step, earlier, progress);
  if (stale) return { kind: 'idle', text: stale };
  const text = done > 0 ? `Done, ${countOf(done, 'image')}` : 'Done';
  return status.has_warnings
    ? { kind: 'warning', text: `${text}, with warnings` }
    : { kind: 'done', text };
}
