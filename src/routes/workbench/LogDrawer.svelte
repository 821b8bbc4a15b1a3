<script lang="ts">
  import { AlertError } from '$lib/client/alert-error';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { JobWatcher } from './job-watcher.svelte';
  import { jobLog, unitLogs, type LogSource } from './logs';
  import type { StepDraft } from './step-draft.svelte';

  const { watcher, step, onclose }: { watcher: JobWatcher; step?: StepDraft; onclose: () => void } =
    $props();

  let chosenKey: string | undefined = $state();
  let shown: { sources: LogSource[]; key: string; text: string } | undefined = $state.raw();
  let error: AlertError | undefined = $state.raw();

  /** Without a choice, it shows the first log that has something to mend. */
  async function load(jobId: number, wantedKey: string | undefined): Promise<typeof shown> {
    const troubled =
      step && watcher.progress[step.id]?.notices.flatMap(({ zarr_urls }) => zarr_urls);
    const sources = [
      jobLog(watcher.place, jobId),
      ...(step ? await unitLogs(watcher.place, step.saved, troubled) : [])
    ];
    const source =
      sources.find(({ key }) => key === wantedKey) ??
      sources.find(({ hasTrouble }) => hasTrouble) ??
      sources[0];
    return { sources, key: source.key, text: await source.read() };
  }

  // Answers can overtake each other while a job runs, and an older one must not win.
  let [asked, answered] = [0, 0];
  $effect(() => {
    if (!watcher.job) return;
    const request = ++asked;
    load(watcher.job.id, chosenKey).then(
      (loaded) => request > answered && ([shown, error, answered] = [loaded, undefined, request]),
      (failure: unknown) => (error = AlertError.from(failure))
    );
  });
</script>

<section aria-label="Logs">
  <header>
    <h2 class="eyebrow">Logs</h2>
    {#if shown}
      <select
        class="form-select form-select-sm w-auto"
        aria-label="Log to show"
        bind:value={() => shown?.key, (key) => (chosenKey = key)}
      >
        {#each shown.sources as { key, name, hasTrouble } (key)}
          <option value={key}>
            {key === 'job' ? '' : `${step?.title}: `}{name}{hasTrouble ? ' (needs a look)' : ''}
          </option>
        {/each}
      </select>
    {/if}
    <IconButton icon="x-lg" label="Close the logs" style="margin-left: auto" onclick={onclose} />
  </header>
  <ErrorAlert {error} />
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
