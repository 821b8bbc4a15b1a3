<!-- @component What the colours of the objects mean, with the range that they span. -->
<script lang="ts">
  import { parseNumber } from '$lib/text/parse-number';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { middleWell } from '../camera';
  import type { Analysis } from '../measure/analysis.svelte';
  import type { Legend } from '../measure/object-looks';
  import GroupKey from '../measure/panel/GroupKey.svelte';
  import Ramp from '../measure/panel/Ramp.svelte';
  import { titleOf } from '../measure/wording';

  const { analysis, legend }: { analysis: Analysis; legend: Legend } = $props();

  const { camera, scene } = $derived(analysis.viewer);
  let problem: string | undefined = $derived(void legend);

  function type(end: 'start' | 'end', text: string): void {
    const value = parseNumber(text);
    if (!('range' in legend)) return;
    if (typeof value !== 'number') return void (problem = value.problem);
    const range = { ...legend.range, [end]: value };
    problem = range.start < range.end ? undefined : 'The range must end above its start.';
    if (!problem) analysis.settings.range = range;
  }

  async function fitToWell(): Promise<void> {
    const well = camera && scene && middleWell(camera, scene);
    analysis.settings.range = well && (await analysis.explorer.rangeIn(legend.field, well.name));
  }
</script>

<section aria-label="Colours of the objects">
  <header>
    <b class="text-truncate flex-fill" title={legend.field}>
      {titleOf({ name: legend.field, unit: legend.unit })}
    </b>
    {#if 'range' in legend}
      {#if analysis.settings.range}
        <IconButton
          icon="arrow-counterclockwise"
          label="Reset the range"
          onclick={() => (analysis.settings.range = undefined)}
        />
      {:else if (analysis.loaded?.wells ?? 0) > 1}
        <IconButton
          icon="bullseye"
          label="Fit the range to the well in the middle"
          onclick={fitToWell}
        />
      {/if}
    {/if}
    <IconButton icon="x-lg" label="Stop colouring" onclick={() => analysis.colorBy(undefined)} />
  </header>
  {#if 'range' in legend}
    {@const { range } = legend}
    {#snippet limit(end: 'start' | 'end', label: string)}
      <input
        class="form-control form-control-sm"
        inputmode="decimal"
        aria-label={label}
        value={range[end]}
        onchange={({ currentTarget }) => type(end, currentTarget.value)}
      />
    {/snippet}
    <div class="range">
      {@render limit('start', 'Lowest value coloured')}
      <Ramp />
      {@render limit('end', 'Highest value coloured')}
    </div>
    {#if problem}<p class="field-error" role="alert">{problem}</p>{/if}
  {:else}
    <GroupKey groups={legend.groups} />
  {/if}
</section>

<style>
  section {
    position: absolute;
    right: var(--space-2);
    bottom: 44px;
    width: 248px;
    padding: 0 var(--space-2) var(--space-2);
    border-radius: var(--radius);
    background: var(--glass);
    font-size: var(--text-small);
  }
  header,
  .range {
    display: flex;
    align-items: center;
    gap: var(--space-1);
  }
  header {
    margin-right: -6px;
  }
  input {
    width: 64px;
    padding-inline: var(--space-1);
    text-align: center;
  }
</style>
