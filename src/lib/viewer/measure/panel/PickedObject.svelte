<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { Navigation } from '../../navigation.svelte';
  import type { LoadedTable } from '../../worker/measuring';
  import type { Analysis } from '../analysis.svelte';
  import type { ObjectRef } from '../settings';
  import { formatCell, titleOf } from '../wording';
  import CropCanvas from './CropCanvas.svelte';

  interface Props {
    analysis: Analysis;
    navigation: Navigation;
    table: LoadedTable;
    object: ObjectRef;
  }

  const { analysis, navigation, table, object }: Props = $props();

  const { pickedRow: row, pickedCrop: crop, query, settings } = $derived(analysis);
  const feature = $derived(
    table.fields.findIndex(({ name }) => name === (settings.colorBy ?? query.x))
  );
  const unit = $derived(analysis.viewer.scene?.micrometresPerPixel);

  // Another object must not be marked at this one's place.
  $effect(() => {
    if (object) return () => (analysis.pickedCrop = undefined);
  });
</script>

<section aria-label="Picked object">
  <CropCanvas {analysis} {object} oncrop={(next) => (analysis.pickedCrop = next)} />
  <div class="small">
    <header>
      <b class="text-truncate flex-fill">{table.label} {object.id}</b>
      <IconButton
        icon="x-lg"
        label="Let go of the object"
        onclick={() => (analysis.settings.picked = undefined)}
      />
    </header>
    <div class="muted text-truncate">
      {[
        row?.well,
        crop && `crop of ${Number((crop.edge * (unit ?? 1)).toPrecision(2))} ${unit ? 'µm' : 'px'}`
      ]
        .filter(Boolean)
        .join(' · ')}
    </div>
    <div class="text-truncate" title={table.fields[feature] && titleOf(table.fields[feature])}>
      {#if !row}No row in this table{:else if feature >= 0}{formatCell(
          row.cells[feature],
          table.fields[feature]
        )}
        <span class="muted">{table.fields[feature].unit ?? table.fields[feature].name}</span>{/if}
    </div>
    <button class="link-button" disabled={!crop} onclick={() => crop && navigation.toPlace(crop)}>
      Go to it
    </button>
  </div>
</section>

<style>
  section {
    display: grid;
    grid-template-columns: 96px minmax(0, 1fr);
    align-items: start;
    gap: var(--space-2);
  }
  header {
    display: flex;
    align-items: center;
    margin: -4px -4px 0 0;
  }
</style>
