import type { StepProgress } from '$lib/contract/extensions';
import { countOf, describeDuration } from '$lib/text/wording';
import type { StepDraft } from '../editing/step-draft.svelte';
import { hasChanged, stalenessOf, type History } from './staleness';

export interface StepState {
  kind: 'idle' | 'outdated' | 'incomplete' | 'waiting' | 'running' | 'done' | 'warning' | 'failed';
  text: string;
  /** From 0 to 1, while the step runs. */
  fraction?: number;
}

/** What is known of the latest job. */
export interface Watched extends History {
  progress: Record<string, StepProgress | undefined>;
  secondsLeft?: Record<string, number | undefined>;
}

/** Of a step's latest run, from `progress` where the backend has it. Fractal counts over all runs. */
export function countsOf(
  id: number | string,
  { job, progress }: Watched
): { done: number; failed: number; total: number } {
  const [status, own] = [job?.task_statuses[id], progress[id]];
  const done = own?.done ?? status?.num_done_images ?? 0;
  const failed = own?.failed ?? status?.num_failed_images ?? 0;
  return { done, failed, total: own?.total ?? done + failed + (status?.num_submitted_images ?? 0) };
}

function runningState(step: StepDraft, earlier: StepDraft[], watched: Watched): StepState {
  const { job, progress, secondsLeft } = watched;
  const { done, failed, total } = countsOf(step.id, watched);
  if (earlier.some(({ id }) => job?.task_statuses[id]?.status === 'submitted'))
    return { kind: 'waiting', text: 'Waiting' };
  const own = progress[step.id]?.job_id === job?.id ? progress[step.id] : undefined;
  const states = new Set(own?.cluster.map(({ state }) => state));
  if (states.has('queued') && !states.has('running'))
    return {
      kind: 'waiting',
      text: done > 0 ? `${done} of ${total} done, the rest queued` : 'Queued on the cluster'
    };
  if (total === 0 && own?.running) return { kind: 'running', text: 'Running', fraction: 0 };
  if (total === 0 || (progress[step.id]?.job_id ?? job?.id) !== job?.id)
    return { kind: 'running', text: 'Starting', fraction: 0 };
  const left = secondsLeft?.[step.id];
  const parts = [
    `${done} of ${left === undefined ? countOf(total, 'image') : total}`,
    failed > 0 && `${failed} failed`,
    left !== undefined && `about ${describeDuration(Math.max(1, left))} left`
  ];
  return {
    kind: 'running',
    text: parts.filter(Boolean).join(', '),
    fraction: (done + failed + (progress[step.id]?.under_way ?? 0)) / total
  };
}

function cutOffOf(progress: StepProgress | undefined): string | undefined {
  if (progress?.is_stopped) return 'Stopped';
  if (progress?.is_interrupted) return 'Interrupted';
  return progress?.cluster.some(({ state }) => state === 'cancelled') ? 'Cancelled' : undefined;
}

export function stateOf(step: StepDraft, earlier: StepDraft[], watched: Watched): StepState {
  const status = watched.job?.task_statuses[step.id];
  const { done, failed, total } = countsOf(step.id, watched);
  const all = countOf(total, 'image');

  if (step.clashes.length > 0) return { kind: 'incomplete', text: 'Changed in another tab too' };
  if (status?.status === 'submitted') return runningState(step, earlier, watched);
  if (!step.looksValid) return { kind: 'incomplete', text: 'Needs your input' };
  if (!status) return { kind: 'idle', text: 'Not run yet' };
  const cutOff = cutOffOf(watched.progress[step.id]);
  if (cutOff)
    return { kind: 'incomplete', text: total > 0 ? `${cutOff} at ${done} of ${all}` : cutOff };
  if (status.status === 'failed')
    return { kind: 'failed', text: failed > 0 ? `Failed on ${failed} of ${all}` : 'Failed' };
  const stale = stalenessOf([...earlier, step], watched).at(-1);
  if (stale) return { kind: 'outdated', text: stale };

  // A run on some wells, or a retry, leaves the other images as earlier runs did.
  const {
    num_done_images: ever = 0,
    num_failed_images: stillFailed = 0,
    num_available_images: available
  } = status;
  const outdated = (watched.progress[step.id]?.earlier ?? []).reduce(
    (sum, run) => sum + (hasChanged(step, run) ? run.images : 0),
    0
  );
  if (outdated > 0)
    return {
      kind: 'warning',
      text: `${ever - outdated} of ${countOf(ever, 'image')} done with these settings`
    };
  const count = Math.max(done, ever);
  const parts = [
    'Done',
    count > 0 &&
      `${count < (available ?? 0) ? `${count} of ` : ''}${countOf(Math.max(count, available ?? 0), 'image')}`,
    done > 0 && done < ever && `${done} in the last run`,
    stillFailed > 0 ? `${stillFailed} failed earlier` : status.has_warnings && 'with warnings'
  ];
  return {
    kind: stillFailed > 0 || status.has_warnings ? 'warning' : 'done',
    text: parts.filter(Boolean).join(', ')
  };
}
