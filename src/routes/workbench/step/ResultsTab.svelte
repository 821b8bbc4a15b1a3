<!-- @component How a step's images fared, each with a link to its log. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { productsOf } from '$lib/forms/products';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import SearchInput from '$lib/ui/SearchInput.svelte';
  import StatusMark from '$lib/ui/StatusMark.svelte';
  import { jobAddress, viewerAddress } from '../../addresses';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import { getLinks } from '../links';
  import type { JobWatcher } from '../running/job-watcher.svelte';
  import { stepLogs, type LogSource } from '../running/logs';
  import { stateOf } from '../running/step-state';

  interface Props {
    step: StepDraft;
    earlier: StepDraft[];
    watcher: JobWatcher;
    /** The plate or image that it works on. */
    store: string | undefined;
  }

  const { step, earlier, watcher, store }: Props = $props();

  const MAX_SHOWN = 100;
  const KINDS: Record<string, (log: LogSource) => boolean> = {
    All: () => true,
    Done: ({ status }) => status === 'done',
    Warnings: ({ hasWarnings }) => hasWarnings,
    Failed: ({ status }) => status === 'failed'
  };

  const link = getLinks();
  const logs = new Latest(() =>
    watcher.pulse
      ? untrack(() => stepLogs(watcher.place, step.saved, watcher.failedImages(step.id)))
      : undefined
  );
  let kind = $state('All');
  let query = $state('');
  const all = $derived(logs.value ?? []);
  const images = $derived(all.filter(({ key }) => key !== 'step'));
  const shown = $derived(
    all.filter(
      (log) => KINDS[kind](log) && log.name.toLowerCase().includes(query.trim().toLowerCase())
    )
  );
  const jobId = $derived(watcher.progress[step.id]?.job_id);
  const table = $derived(
    step.task.category === 'Measurement' && all.some(KINDS.Done)
      ? step.forms.flatMap(
          ({ key, schema }) => productsOf(step.task, schema, step.body[key] ?? {}, '').tables
        )[0]?.value
      : undefined
  );
</script>

<p class="d-flex gap-2 m-0">
  <span class="fw-medium me-auto">{stateOf(step, earlier, watcher).text}</span>
  {#if jobId}<a class="text-nowrap" href={jobAddress(jobId)} data-sveltekit-replacestate="false">
      Job {jobId}
    </a>{/if}
</p>
{#if store && table}
  <a
    class="btn btn-primary"
    href={viewerAddress(store, { measure: { tab: 'export', table } })}
    data-sveltekit-replacestate="false"
  >
    <i class="bi bi-download" aria-hidden="true"></i> Get the spreadsheet
  </a>
{/if}
<ErrorAlert error={logs.error} />
{#if images.length > 0}
  <div class="d-flex flex-wrap gap-1" role="group" aria-label="Images to list">
    {#each Object.entries(KINDS) as [name, test] (name)}
      <button class="chip" aria-pressed={name === kind} onclick={() => (kind = name)}>
        {name}
        {images.filter(test).length}
      </button>
    {/each}
  </div>
  {#if images.length > MAX_SHOWN}<SearchInput label="Find a well" bind:value={query} />{/if}
{/if}
{#if shown.length > 0}
  <ul class="sheet list-unstyled m-0" aria-label="Logs of the images">
    {#each shown.slice(0, MAX_SHOWN) as { key, name, status, hasWarnings } (key)}
      <li>
        <a href={link({ log: key })}>
          <span class="text-truncate me-auto">{name}</span>
          <StatusMark {status} {hasWarnings} />
        </a>
      </li>
    {/each}
  </ul>
  {#if shown.length > MAX_SHOWN}<p class="muted small m-0">
      And {shown.length - MAX_SHOWN} more. Search for the one that you want.
    </p>{/if}
{:else if logs.value}
  <p class="muted m-0">
    {all.length > 0
      ? 'There are none of these.'
      : 'Press Run, and each image will be listed here with its log.'}
  </p>
{/if}

<style>
  li + li {
    border-top: 1px solid var(--line);
  }
  li a {
    display: flex;
    gap: var(--space-2);
    padding: 6px var(--space-3);
    color: inherit;
    text-decoration: none;
    outline-offset: -2px;
  }
  li a:hover {
    background: var(--hover);
  }
</style>
