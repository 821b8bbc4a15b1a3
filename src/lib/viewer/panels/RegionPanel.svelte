<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import { visibleArea } from '../camera';
  import type { Edits } from '../edit/edits.svelte';
  import type { Sketch } from '../edit/sketch.svelte';
  import type { Navigation } from '../navigation.svelte';
  import type { Survey } from '../scene';
  import SketchForm from './SketchForm.svelte';

  interface Props {
    table: string | null;
    survey: Survey;
    navigation: Navigation;
    sketch: Sketch;
    edits: Edits;
    isPlate: boolean;
  }

  let { table = $bindable(), survey, navigation, sketch, edits, isPlate }: Props = $props();

  const LISTED = 200;

  const choices = $derived(
    table === null || survey.tables.includes(table) ? survey.tables : [table, ...survey.tables]
  );
</script>

{#if choices.length > 0 || !edits.readOnly}
  <section class="panel-section" aria-label="Regions">
    <div class="d-flex align-items-center">
      <h2 class="eyebrow flex-fill">Regions</h2>
      {#if !edits.readOnly}
        <IconButton
          icon="bounding-box"
          label="Make a region of what is in view"
          onclick={() => navigation.stage && sketch.add(visibleArea(navigation.stage.destination))}
        />
        <button
          class="btn btn-plain btn-sm"
          aria-pressed={sketch.isDrawing}
          onclick={() => (sketch.isDrawing = !sketch.isDrawing)}
        >
          <i class="bi bi-plus-lg" aria-hidden="true"></i> Draw
        </button>
      {/if}
    </div>
    {#if sketch.problem}<p class="field-error" role="alert">{sketch.problem}</p>{/if}
    <SketchForm {sketch} {edits} {isPlate} onsaved={(name) => (table = name)} />
    {#if choices.length > 0}
      <select class="form-select form-select-sm" aria-label="Table of regions" bind:value={table}>
        <option value={null}>None</option>
        {#each choices as name (name)}<option value={name}>{name}</option>{/each}
      </select>
    {/if}
    <div class="names">
      {#each survey.regions.slice(0, LISTED) as { name, area }, i (i)}
        <button
          class="btn btn-plain btn-sm"
          aria-label="Zoom to {name}"
          onclick={() => navigation.stage?.show(area)}
        >
          {name}
        </button>
      {/each}
      {#if survey.regions.length > LISTED}<span class="muted small p-1">
          Zoom in to list the others.
        </span>{/if}
    </div>
  </section>
{/if}

<style>
  .names {
    display: flex;
    flex-wrap: wrap;
    max-height: 120px;
    overflow: auto;
  }
</style>
