<script lang="ts">
  import type { Navigation } from '../navigation.svelte';
  import type { Survey } from '../scene';

  interface Props {
    table: string | null;
    survey: Survey;
    navigation: Navigation;
  }

  let { table = $bindable(), survey, navigation }: Props = $props();

  const LISTED = 200;

  const choices = $derived(
    table === null || survey.tables.includes(table) ? survey.tables : [table, ...survey.tables]
  );
</script>

{#if choices.length > 0}
  <section class="panel-section" aria-label="Regions">
    <h2 class="eyebrow">Regions</h2>
    <select class="form-select form-select-sm" aria-label="Table of regions" bind:value={table}>
      <option value={null}>None</option>
      {#each choices as name (name)}<option value={name}>{name}</option>{/each}
    </select>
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
