<script lang="ts">
  import { untrack } from 'svelte';
  import { goto } from '$app/navigation';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import { getLinks } from '../links';
  import type { JobWatcher } from './job-watcher.svelte';
  import { hasTrouble, JOB_LOG, jobLog, stepLogs, type LogSource } from './logs';

  const { watcher, step, wanted }: { watcher: JobWatcher; step?: StepDraft; wanted?: string } =
    $props();

  const link = getLinks();
  const show = (log: string | undefined): Promise<void> =>
    goto(link({ log }), { keepFocus: true, replaceState: true });

  /** Without a choice, it shows the first log with a failure, or else with a warning. */
  async function load(
    jobId: number,
    of: StepDraft | undefined,
    key: string | undefined
  ): Promise<{ sources: LogSource[]; key: string; text: string }> {
    const sources = [
      jobLog(watcher.place, jobId),
      ...(of ? await stepLogs(watcher.place, of.saved, watcher.failedImages(of.id)) : [])
    ];
    const source =
      sources.find((each) => each.key === key) ??
      sources.find(({ status }) => status === 'failed') ??
      sources.find(hasTrouble) ??
      sources[0];
    return { sources, key: source.key, text: await source.read() };
  }

  const jobId = $derived(watcher.job?.id);
  const log = new Latest(() => {
    const [id, of, key] = [watcher.pulse && jobId, step, wanted];
    return id ? untrack(() => load(id, of, key)) : undefined;
  });
  const shown = $derived(log.value);
</script>

<section aria-label="Logs">
  <header>
    <h2 class="eyebrow">Logs</h2>
    {#if shown}
      <select
        class="form-select form-select-sm w-auto"
        aria-label="Log to show"
        bind:value={() => shown?.key, show}
      >
        {#each shown.sources as source (source.key)}
          <option value={source.key}>
            {source.key === JOB_LOG ? '' : `${step?.title}: `}{source.name}{hasTrouble(source)
              ? ' (needs a look)'
              : ''}
          </option>
        {/each}
      </select>
    {/if}
    <IconButton
      icon="x-lg"
      label="Close the logs"
      style="margin-left: auto"
      onclick={() => show(undefined)}
    />
  </header>
  <ErrorAlert error={log.error} />
  {#if shown}
    <textarea readonly aria-label="Log" value={shown.text || 'Nothing has been logged here.'}
    ></textarea>
  {:else if !watcher.job}
    <p class="muted px-3">There are no logs yet. Press Run to start the workflow.</p>
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    grid-area: logs;
    height: 32vh;
    border-top: 1px solid var(--line-strong);
  }
  header {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: 6px var(--space-2) 6px var(--space-4);
  }
  select {
    min-width: 0;
    text-overflow: ellipsis;
  }
  textarea {
    flex: 1;
    padding: 0 var(--space-4) var(--space-3);
    border: 0;
    background: none;
    color: inherit;
    font: 12px/1.6 var(--bs-font-monospace);
    outline-offset: -2px;
    resize: none;
  }
</style>
