<!-- @component What was found at a source, before anything has run. Without an answer, it is still being looked at. -->
<script lang="ts">
  import { factsOfSource } from '$lib/contract/source-summary';
  import { countOf } from '$lib/text/wording';
  import type { SourceAnswer } from './source-watch.svelte';

  const { answer }: { answer: SourceAnswer | undefined } = $props();

  const [MOST_CHANNELS, MOST_NOTES, MOST_FAULTS] = [12, 20, 500];

  const summary = $derived(answer?.summary);
  const withoutFolder = (fault: string): string => fault.replace(`${summary?.path}/`, '');
</script>

<section class="source" aria-label="What was found" aria-busy={!answer} aria-live="polite">
  {#if summary}
    {@const { format, name, path, channels, warnings, faults } = summary}
    <header title={path}>
      <b>{format}</b><span class="muted text-truncate">{name}</span>
    </header>
    <ul class="channels" aria-label="Channels">
      {#each channels.slice(0, MOST_CHANNELS) as { wavelength_id: id, label, color, thumbnail } (id)}
        <li title={label}>
          <span class="picture">
            {#if thumbnail}<img src={thumbnail} alt="One field in channel {id}" />{/if}
          </span>
          <span class="text-truncate"><i style:background="#{color}"></i>{id}</span>
          {#if label !== id}<span class="muted text-truncate">{label}</span>{/if}
        </li>
      {/each}
    </ul>
    <dl>
      {#if channels.length > MOST_CHANNELS}<dt>Channels</dt>
        <dd>{channels.length}</dd>{/if}
      {#each factsOfSource(summary) as [fact, value] (fact)}<dt>{fact}</dt>
        <dd>{value}</dd>{/each}
    </dl>
    {#if faults.length > 0}
      <details class="faults" open={faults.length <= 3}>
        <summary>{countOf(faults.length, 'file is', 'files are')} missing or damaged</summary>
        {#each faults.slice(0, MOST_FAULTS) as fault (fault)}<p>{withoutFolder(fault)}</p>{/each}
        {#if faults.length > MOST_FAULTS}<p>The log of a run names the others.</p>{/if}
      </details>
    {/if}
    {#if warnings.length > 0}
      <details>
        <summary class="muted">{countOf(warnings.length, 'note')}</summary>
        {#each warnings.slice(0, MOST_NOTES) as warning, index (index)}<p>{warning}</p>{/each}
        {#if warnings.length > MOST_NOTES}<p>The log of a run has the others.</p>{/if}
      </details>
    {/if}
  {:else if answer?.error}
    <p class="problem">{answer.error.message}</p>
  {:else}
    <p class="muted d-flex align-items-center gap-2">
      <span class="spinner-border spinner-border-sm" aria-hidden="true"></span> Looking at the files…
    </p>
  {/if}
</section>

<style>
  .source {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
    padding: var(--space-3);
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--surface);
    font-size: var(--text-small);
    overflow-wrap: anywhere;
  }
  header {
    display: flex;
    gap: var(--space-2);
    font-size: 14px;
  }
  b {
    flex: none;
    font-weight: 600;
  }
  .channels {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(var(--thumbnail, 56px), 1fr));
    gap: var(--space-2);
    margin: 0;
    padding: 0;
    list-style: none;
  }
  li {
    display: flex;
    flex-direction: column;
    min-width: 0;
    line-height: 1.35;
  }
  .picture {
    aspect-ratio: 1;
    margin-bottom: var(--space-1);
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--stage);
  }
  img {
    display: block;
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
  i {
    display: inline-block;
    width: 8px;
    height: 8px;
    margin-right: var(--space-1);
    border-radius: 50%;
    outline: 1px solid var(--line-strong);
    outline-offset: -1px;
  }
  dl {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 2px var(--space-3);
    margin: 0;
  }
  dt {
    color: var(--muted);
    font-weight: normal;
    white-space: nowrap;
  }
  dd,
  p {
    margin: 0;
  }
  details p {
    margin-top: var(--space-1);
  }
  summary {
    font-weight: 550;
  }
  .faults summary,
  .problem {
    color: var(--warning);
  }
</style>
