<!-- @component The errors and warnings of a step's latest run, and what can be done about them. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Notice } from '$lib/contract/extensions';
  import { nameImages, STATUS_ATTRIBUTE } from '$lib/contract/images';
  import { countOf } from '$lib/text/wording';
  import { Latest } from '$lib/ui/latest.svelte';
  import { failureIn } from '../../jobs/failure';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import { getLinks } from '../links';
  import { may } from '../rights';
  import type { RunPlan } from '../running/forecast';
  import type { JobWatcher } from '../running/job-watcher.svelte';
  import { causesInLogs } from '../running/logs';

  interface Props {
    step: StepDraft;
    position: number;
    watcher: JobWatcher;
    showsAll: boolean;
    onrun: (plan: Partial<RunPlan>) => void;
  }

  const { step, position, watcher, showsAll, onrun }: Props = $props();

  const SHOWN_NOTICES = 2;

  const link = getLinks();
  const { job } = $derived(watcher);
  const progress = $derived(watcher.progress[step.id]);
  const status = $derived(job?.task_statuses[step.id]);
  const failedJob = $derived(!progress && status?.status === 'failed' && job?.id);
  const causes = new Latest(() =>
    failedJob ? untrack(() => causesInLogs(watcher.place, step.saved)) : Promise.resolve(undefined)
  );
  const notices: Notice[] = $derived.by(() => {
    // While a step waits for its turn, what it said last time no longer applies.
    if (progress)
      return status?.status === 'submitted' && progress.job_id !== job?.id ? [] : progress.notices;
    if (!job || !failedJob || !causes.value) return [];
    const message = failureIn(job);
    return causes.value.length > 0 || !message
      ? causes.value
      : [{ severity: 'error', message, zarr_urls: [] }];
  });
  const shown = $derived(showsAll ? notices : notices.slice(0, SHOWN_NOTICES));
  // Only a parallel task's images fail one by one.
  const failed = $derived(
    step.task.type === 'parallel' && !watcher.isRunning ? (status?.num_failed_images ?? 0) : 0
  );

  // Later steps stay out, or they would skip the images that did not fail.
  const retry = (): void =>
    onrun({ first: position, last: position, attributes: { [STATUS_ATTRIBUTE]: ['failed'] } });
</script>

{#if notices.length > 0 || failed > 0 || status?.status === 'failed'}
  <div class="stack" style:--gap="var(--space-2)">
    {#each shown as { severity, message, zarr_urls } (message)}
      <div class="notice notice-{severity}" role={severity === 'error' ? 'alert' : 'status'}>
        <i
          class="bi bi-exclamation-{severity === 'error' ? 'circle' : 'triangle'}-fill"
          aria-hidden="true"
        ></i>
        <span class="flex-fill">
          {#if zarr_urls.length > 0}<a
              class="d-block fw-semibold text-reset"
              href={link({ log: zarr_urls[0] })}
            >
              {nameImages(zarr_urls)}
            </a>{/if}{message}
        </span>
      </div>
    {/each}
    {#if failed > 0 && status?.status === 'done'}
      <p class="notice notice-warning m-0" role="status">
        An earlier run did not finish {countOf(failed, 'image')}. The logs say why.
      </p>
    {/if}
    <div class="d-flex flex-wrap gap-2">
      {#if failed > 0 && may('Run') && !job?.is_interrupted}
        <button class="btn btn-quiet btn-sm" disabled={watcher.action.busy} onclick={retry}>
          <i class="bi bi-arrow-clockwise" aria-hidden="true"></i>
          {progress?.is_stopped
            ? `Run the remaining ${countOf(failed, 'image')}`
            : `Retry ${countOf(failed, 'failed image')}`}
        </button>
      {/if}
      <a class="btn btn-quiet btn-sm" href={link({ log: '' })}>See the logs</a>
      {#if shown.length < notices.length}
        <a class="btn btn-plain btn-sm" href={link({ tab: 'results' })}>
          {notices.length - shown.length} more
        </a>
      {/if}
    </div>
  </div>
{/if}
