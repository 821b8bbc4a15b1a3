<!-- @component What is selected, and what it looks like. -->
<script lang="ts">
  import { countOf } from '$lib/text/wording';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import type { Navigation } from '../../navigation.svelte';
  import type { LoadedTable } from '../../worker/measuring';
  import type { Analysis } from '../analysis.svelte';
  import { parseInterval } from '../filters';
  import type { Filter } from '../settings';
  import CropCanvas from './CropCanvas.svelte';
  import PickedObject from './PickedObject.svelte';

  const {
    analysis,
    navigation,
    table
  }: { analysis: Analysis; navigation: Navigation; table: LoadedTable } = $props();

  const CROPS = 16;

  let round = $state(0);
  const { filters, sort, picked, selected } = $derived(analysis);
  const hasGallery = $derived(table.label !== undefined && selected !== undefined);
  const sample = new Latest(() =>
    hasGallery ? analysis.explorer.sample(filters, sort, CROPS, round) : undefined
  );
  const all = $derived(countOf(table.count, table.label === undefined ? 'row' : 'object'));

  function problemOf({ field, rule }: Filter): string | undefined {
    const kind = table.fields.find(({ name }) => name === field)?.kind;
    const parsed = kind === 'text' ? undefined : parseInterval(rule);
    if (!kind) return 'This table has no such column.';
    return typeof parsed === 'object' && 'problem' in parsed
      ? `This filter is not applied. ${parsed.problem}`
      : undefined;
  }
</script>

<section class="selection stack" aria-label="Selection">
  <header>
    <span class="flex-fill" role="status">
      {#if selected === undefined}<b>{all}</b>{:else}<b class="chosen">
          {selected.toLocaleString('en')}
        </b>
        of {all}{/if}
    </span>
    {#if hasGallery && (selected ?? 0) > CROPS}<IconButton
        icon="shuffle"
        label="Show other objects"
        onclick={() => round++}
      />{/if}
    {#if filters.length > 0}<button
        class="link-button"
        onclick={() => (analysis.settings.filters = undefined)}
      >
        Clear
      </button>{/if}
  </header>
  {#if filters.length > 0}
    <div class="d-flex flex-wrap gap-1">
      {#each filters as filter, i (i)}
        {@const text = `${filter.field}: ${filter.rule}`}
        <button
          class="chip mw-100"
          aria-label="Remove the filter {text}"
          title={text}
          onclick={() => analysis.setRule(filter.field, '')}
        >
          <span class="text-truncate">{filter.field}</span><span class="rule text-truncate">
            {filter.rule}
          </span><i class="bi bi-x-lg" aria-hidden="true"></i>
        </button>
        {#if problemOf(filter)}<p class="field-error" role="alert">{problemOf(filter)}</p>{/if}
      {/each}
    </div>
  {/if}
  {#if picked && table.label !== undefined}<PickedObject
      {analysis}
      {navigation}
      {table}
      object={picked}
    />{/if}
  {#if hasGallery}
    <div class="gallery" role="group" aria-label="Gallery">
      {#each sample.value ?? [] as row, i (i)}
        {@const name = [row.well, table.label, row.id].filter(Boolean).join(' ')}
        <button
          aria-label={name}
          title={name}
          aria-pressed={picked?.image === row.image && picked.id === row.id}
          onclick={() => analysis.pick(row)}
        >
          <CropCanvas {analysis} object={row} />
        </button>
      {/each}
    </div>
  {:else if !picked || table.label === undefined}
    <p class="muted m-0">
      {table.label === undefined
        ? 'This table names no label image, so its rows cannot be shown as objects.'
        : 'Drag in a plot to select objects and see them here, or click one in the image, the scatter plot or the table.'}
    </p>
  {/if}
</section>

<style>
  .selection {
    --gap: var(--space-2);
    flex: 0 0 264px;
    padding: var(--space-2) var(--space-3);
    overflow: auto;
    border-left: 1px solid var(--line);
    font-size: var(--text-small);
  }
  header {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    height: 28px;
  }
  .chosen {
    color: var(--selected);
  }
  .rule {
    flex: none;
    max-width: 65%;
    color: var(--text);
  }
  .chip .bi {
    flex: none;
    font-size: 9px;
  }
  .gallery {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(54px, 1fr));
    gap: var(--space-1);
  }
  .gallery button {
    padding: 0;
    border: 0;
    border-radius: 4px;
    background: none;
  }
  .gallery button:is(:hover, [aria-pressed='true']) {
    outline: 2px solid #fff;
  }
  @container viewer (width < 900px) {
    .selection {
      flex-basis: 200px;
    }
  }
</style>
