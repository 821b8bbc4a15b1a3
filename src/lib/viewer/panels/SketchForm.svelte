<!-- @component Names the regions that were drawn, and saves them to a table. -->
<script lang="ts">
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { Edits } from '../edit/edits.svelte';
  import Entry from '../edit/Entry.svelte';
  import Faults from '../edit/Faults.svelte';
  import type { Sketch } from '../edit/sketch.svelte';

  interface Props {
    sketch: Sketch;
    edits: Edits;
    isPlate: boolean;
    onsaved: (table: string) => void;
  }

  const { sketch, edits, isPlate, onsaved }: Props = $props();

  const errors = new FormErrorHandler((at) => /^(table|regions\.\d+\.name)$/.test(at));
  let table = $state('drawn_ROI_table');
  let isForAll = $state(false);

  function offerNewest(form: HTMLElement): void {
    form.scrollIntoView({ block: 'nearest' });
    form.querySelectorAll('input')[sketch.regions.length - 1]?.select();
  }

  async function save(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const regions = $state
      .snapshot(sketch.regions)
      .map(({ image, name, box }) => ({ image, name, box }));
    const scope = isForAll ? 'acquisition' : 'image';
    if (!(await errors.attempt(() => edits.save({ kind: 'regions', table, scope, regions }))))
      return;
    sketch.regions = [];
    onsaved(table.trim());
  }
</script>

{#if sketch.regions.length > 0}
  <form
    class="panel-details"
    aria-label="Drawn regions"
    onsubmit={save}
    novalidate
    {@attach offerNewest}
  >
    {#each sketch.regions as region, i (region)}
      <div class="d-flex align-items-center gap-1">
        <Entry
          label="Name of region {i + 1}"
          at="regions.{i}.name"
          faults={errors.fields}
          bind:value={region.name}
        />
        <span class="muted text-nowrap">{region.well} {region.box.width}×{region.box.height}</span>
        <IconButton
          icon="x-lg"
          label="Discard region {i + 1}"
          onclick={() => (sketch.regions.splice(i, 1), errors.clear())}
        />
      </div>
      <Faults faults={errors.fields} under="regions.{i}" />
    {/each}
    <div class="d-flex align-items-center gap-2">
      <span class="muted" aria-hidden="true">Table</span>
      <Entry label="Table to save to" at="table" faults={errors.fields} bind:value={table} />
    </div>
    <Faults faults={errors.fields} under="table" />
    {#if isPlate}
      <label class="panel-check">
        <input type="checkbox" class="form-check-input" bind:checked={isForAll} /> Repeat in every well
      </label>
    {/if}
    <ErrorAlert error={errors.alert} />
    <button class="btn btn-primary btn-sm" disabled={errors.busy}>Save regions</button>
  </form>
{/if}
