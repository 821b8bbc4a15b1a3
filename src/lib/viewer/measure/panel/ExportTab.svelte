<script lang="ts">
  import { countOf } from '$lib/text/wording';
  import { download } from '$lib/ui/download';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import type { LoadedTable } from '../../worker/measuring';
  import type { Analysis } from '../analysis.svelte';
  import type { ExportRequest } from '../explorer';
  import { spreadsheetOf } from '../export';
  import { keyColumns } from '../glossary';

  const { analysis, table, store }: { analysis: Analysis; table: LoadedTable; store: string } =
    $props();

  /** With its heading. */
  const EXCEL_ROWS = 2 ** 20;

  const errors = new FormErrorHandler();
  let wantsSelection = $state(false);
  const isNarrowed = $derived(wantsSelection && analysis.selected !== undefined);
  const count = $derived(isNarrowed ? (analysis.selected ?? 0) : table.count);
  const isPlate = $derived(!!analysis.viewer.scene?.plate);

  async function save(rows: ExportRequest['rows'], format: ExportRequest['format']): Promise<void> {
    const name = [
      store,
      table.name,
      isNarrowed && 'selected',
      rows === 'wells' && !isPlate ? 'summary' : rows
    ]
      .filter(Boolean)
      .join('_');
    await errors.attempt(async () =>
      download(
        await analysis.explorer.export({
          rows,
          format,
          filters: isNarrowed ? analysis.filters : []
        }),
        `${name}.${format}`
      )
    );
  }

  const saveKey = (): void =>
    download(spreadsheetOf(keyColumns(table.fields)), `${store}_${table.name}_key.csv`);
</script>

{#snippet card(rows: ExportRequest['rows'], title: string, text: string)}
  <div class="form-card" role="group" aria-label={title}>
    <h3>{title}</h3>
    <p class="muted small m-0">{text}</p>
    <div class="d-flex flex-wrap gap-2 align-self-end">
      {#each [['csv', 'CSV'], ['parquet', 'Parquet']] as const as [format, name] (format)}
        <button
          class="btn btn-quiet btn-sm"
          disabled={errors.busy}
          onclick={() => save(rows, format)}
        >
          <i class="bi bi-download" aria-hidden="true"></i>
          {name}
        </button>
      {/each}
    </div>
  </div>
{/snippet}

<div class="stack overflow-auto" style:--gap="var(--space-2)">
  <ErrorAlert error={errors.alert} />
  <div class="cards">
    {@render card(
      'objects',
      'Each object',
      `${countOf(count, 'row')}, with every measurement${isPlate ? ', the well and its conditions' : ''}.${count >= EXCEL_ROWS ? ' That is more than Excel opens.' : ''}`
    )}
    {@render card(
      'wells',
      isPlate ? 'Each well' : 'Summary',
      `${countOf(table.wells, 'row')}, with ${isPlate ? 'the conditions, ' : ''}the number of objects, and the mean, median and sum of every feature.`
    )}
  </div>
  <button class="link-button small me-auto" onclick={saveKey}>
    Download a key to the columns and their units
  </button>
  {#if analysis.selected !== undefined}
    <label class="panel-check">
      <input type="checkbox" class="form-check-input" bind:checked={wantsSelection} /> Only the selected
      objects
    </label>
  {/if}
  <span class="muted small" role="status">{errors.busy ? 'Writing the file…' : ''}</span>
</div>

<style>
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(180px, 320px));
    gap: var(--space-3);
    margin-top: var(--space-1);
  }
</style>
