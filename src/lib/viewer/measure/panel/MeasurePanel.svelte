<!-- @component The panel under the image: heat map, plots and table of one table of measurements. -->
<script lang="ts">
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { Edits } from '../../edit/edits.svelte';
  import type { Navigation } from '../../navigation.svelte';
  import type { Analysis } from '../analysis.svelte';
  import type { Tab } from '../settings';
  import ExportTab from './ExportTab.svelte';
  import FieldSelect from './FieldSelect.svelte';
  import HistogramTab from './HistogramTab.svelte';
  import LayoutTab from './LayoutTab.svelte';
  import PlateTab from './PlateTab.svelte';
  import ScatterTab from './ScatterTab.svelte';
  import SelectionPane from './SelectionPane.svelte';
  import TableTab from './TableTab.svelte';

  interface Props {
    analysis: Analysis;
    navigation: Navigation;
    edits: Edits;
    /** The store's short name, for the names of files. */
    store: string;
    onclose: () => void;
  }

  const { analysis, navigation, edits, store, onclose }: Props = $props();

  const TABS: [Tab, string][] = [
    ['plate', 'Plate'],
    ['histogram', 'Histogram'],
    ['scatter', 'Scatter'],
    ['table', 'Table'],
    ['layout', 'Layout'],
    ['export', 'Export']
  ];

  let isTall = $state(false);
  const { loaded, choices } = $derived(analysis);
  const hasNone = $derived(!!choices && analysis.chosen === undefined);
  const plate = $derived(analysis.viewer.scene?.plate);
  const tabs = $derived(TABS.filter(([id]) => plate || (id !== 'plate' && id !== 'layout')));
  const tab = $derived((tabs.find(([id]) => id === analysis.settings.tab) ?? tabs[0])[0]);
</script>

<section
  class="measure"
  class:tall={isTall}
  aria-label="Measurements"
  aria-busy={!loaded && !hasNone && !analysis.failure}
>
  <header>
    <nav aria-label="Views of the measurements">
      {#each tabs as [id, name] (id)}
        <button aria-pressed={id === tab} onclick={() => (analysis.settings.tab = id)}>
          {name}
        </button>
      {/each}
    </nav>
    {#if choices?.length}
      <select
        class="form-select form-select-sm"
        aria-label="Table of measurements"
        bind:value={() => analysis.chosen ?? '', (name) => analysis.chooseTable(name ?? '')}
      >
        {#if hasNone}<option value="" disabled>Other tables</option>{/if}
        {#each choices as { name } (name)}<option>{name}</option>{/each}
      </select>
    {/if}
    {#if loaded}
      {#if loaded.label !== undefined}
        <FieldSelect
          label="Colour objects by"
          caption="Colour by"
          none="Nothing"
          fields={loaded.fields.filter(({ origin }) => origin === 'table' || origin === 'layout')}
          value={analysis.settings.colorBy}
          onchoose={(name) => analysis.colorBy(name)}
        />
      {/if}
    {:else if choices && !hasNone && !analysis.failure}
      <span class="muted small" role="status">
        Reading{plate ? ` wells: ${analysis.arrived.length} of ${plate.wells.length}` : '…'}
      </span>
    {/if}
    <div class="d-flex">
      <IconButton
        icon="chevron-{isTall ? 'down' : 'up'}"
        label="Make the panel {isTall ? 'lower' : 'taller'}"
        onclick={() => (isTall = !isTall)}
      />
      <IconButton icon="x-lg" label="Close the measurements" onclick={onclose} />
    </div>
  </header>
  {#if loaded?.notes.length}
    <div class="notice notice-warning rounded-0" role="alert">
      Some results are left out. {loaded.notes[0]}{loaded.notes.length > 1
        ? ` And ${loaded.notes.length - 1} more.`
        : ''}
    </div>
  {/if}
  <div class="body">
    <div class="view">
      {#if tab === 'layout' && plate}
        <LayoutTab {analysis} {navigation} {edits} {plate} />
      {:else if analysis.failure}
        <div role="alert">
          <EmptyState
            icon="exclamation-triangle"
            title="The table cannot be read"
            text={analysis.failure}
          />
        </div>
      {:else if hasNone}
        <EmptyState
          icon="bar-chart"
          title="Nothing has been measured yet"
          text="Add “Measure objects” to a workflow and run it. Its results appear here."
        />
      {:else if tab === 'plate' && plate}
        <PlateTab {analysis} {navigation} {plate} />
      {:else if loaded}
        {#if tab === 'table'}
          <TableTab {analysis} table={loaded} />
        {:else if tab === 'export'}
          <ExportTab {analysis} table={loaded} {store} />
        {:else if loaded.count === 0 || analysis.features.length === 0}
          <EmptyState
            icon="bar-chart"
            title="Nothing to plot"
            text={loaded.count === 0
              ? 'The table has no rows. Check that the segmentation finds objects.'
              : 'The table has no numbers. Choose another above.'}
          />
        {:else if tab === 'scatter'}
          <ScatterTab {analysis} />
        {:else}
          <HistogramTab {analysis} />
        {/if}
      {/if}
    </div>
    {#if tab !== 'layout' && loaded}<SelectionPane {analysis} {navigation} table={loaded} />{/if}
  </div>
</section>

<style>
  .measure {
    display: flex;
    flex: 0 0 clamp(260px, 47%, 440px);
    flex-direction: column;
    min-height: 0;
    border-top: 1px solid var(--line);
    background: var(--surface);
  }
  .tall {
    flex-basis: 75%;
  }
  header {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0 var(--space-3);
    padding: 0 var(--space-2) 0 var(--space-3);
    border-bottom: 1px solid var(--line);
  }
  nav {
    display: flex;
    gap: var(--space-3);
    margin-right: auto;
  }
  nav button {
    margin-bottom: -1px;
    padding: 9px 2px;
    border: 0;
    border-bottom: 2px solid transparent;
    background: none;
    color: var(--muted);
    font-size: 13px;
    font-weight: 550;
  }
  nav button:hover {
    color: var(--text);
  }
  nav [aria-pressed='true'] {
    border-color: var(--accent);
    color: var(--text);
  }
  select {
    width: auto;
    max-width: 170px;
    text-overflow: ellipsis;
  }
  .body {
    display: flex;
    flex: 1;
    min-height: 0;
  }
  .view {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: var(--space-1);
    min-width: 0;
    padding: var(--space-2) var(--space-3);
    overflow: hidden;
  }
  .view :global(.plot-controls) {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-1) var(--space-3);
  }
  @container viewer (width < 900px) {
    .measure:not(.tall) {
      flex-basis: 58%;
    }
    header {
      padding-bottom: var(--space-1);
      row-gap: var(--space-1);
    }
    nav {
      flex-basis: calc(100% - 72px);
    }
    header > select,
    header > span,
    header > :global(label) {
      order: 1;
    }
    .view :global(.plot-controls label select) {
      max-width: 132px;
    }
  }
</style>
