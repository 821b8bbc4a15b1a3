<script lang="ts">
  import { shortName } from '$lib/text/paths';
  import PlateMap from '$lib/viewer/PlateMap.svelte';
  import { viewerAddress } from '../../../../addresses';
  import { sourceOf } from '../../../../view/source';

  const { wells }: { wells: { plate: string; path: string }[] } = $props();

  const plates = $derived([...new Set(wells.map(({ plate }) => plate))]);
  let chosen: string | undefined = $state();
  const plate = $derived(plates.find((each) => each === chosen) ?? plates.at(-1));
</script>

{#if plate}
  <section class="d-grid gap-2" aria-label="Plates">
    <div class="d-flex gap-2">
      <select
        class="form-select"
        aria-label="Plate to show"
        bind:value={() => plate, (next) => (chosen = next)}
      >
        {#each plates as each (each)}<option value={each}>{shortName(each)}</option>{/each}
      </select>
      <a class="btn btn-quiet" href={viewerAddress(plate)}>Open in the viewer</a>
    </div>
    {#key plate}
      <PlateMap
        source={sourceOf(plate)}
        highlighted={wells.filter((well) => well.plate === plate).map(({ path }) => path)}
        addressOf={({ name }) => viewerAddress(plate, { camera: { well: name } })}
      />
    {/key}
  </section>
{/if}

<style>
  section {
    position: sticky;
    top: 0;
  }
</style>
