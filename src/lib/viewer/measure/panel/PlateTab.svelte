<script lang="ts">
  import { Latest } from '$lib/ui/latest.svelte';
  import { formatValue } from '../../format';
  import type { Navigation } from '../../navigation.svelte';
  import type { ScenePlate, SceneWell } from '../../scene';
  import type { Analysis } from '../analysis.svelte';
  import { featureColor } from '../object-looks';
  import { STATISTICS, type Statistic } from '../settings';
  import FieldSelect from './FieldSelect.svelte';
  import GroupSelect from './GroupSelect.svelte';
  import Ramp from './Ramp.svelte';
  import WellGrid from './WellGrid.svelte';
  import WellStrips from './WellStrips.svelte';

  const {
    analysis,
    navigation,
    plate
  }: { analysis: Analysis; navigation: Navigation; plate: ScenePlate } = $props();

  const NAMES: Record<Statistic, string> = {
    count: 'Number of objects',
    mean: 'Mean',
    median: 'Median',
    sum: 'Sum'
  };

  const { query, loaded } = $derived(analysis);
  const answer = new Latest(
    () => loaded && analysis.explorer.wells(query).then((wells) => ({ wells, of: loaded }))
  );
  const isWhole = $derived(!!loaded && answer.value?.of === loaded);
  const wells = $derived(
    ((isWhole && answer.value?.wells) || analysis.arrived).filter(({ value }) =>
      Number.isFinite(value)
    )
  );
  const values = $derived(new Map(wells.map(({ well, value }) => [well, value])));
  const [least, most] = $derived([Math.min(...values.values()), Math.max(...values.values())]);

  const shareOf = (value: number): number =>
    most > least ? (value - least) / (most - least) : 0.5;

  function cellOf({ name }: SceneWell): { color: string; text: string } | undefined {
    const value = values.get(name);
    return value === undefined
      ? undefined
      : { color: featureColor(shareOf(value)), text: formatValue(value) };
  }
</script>

<div class="plot-controls">
  <select
    class="form-select form-select-sm w-auto"
    aria-label="Value of each well"
    disabled={!loaded}
    bind:value={
      () => query.statistic,
      (statistic) => Object.assign(analysis.settings, { statistic, x: query.x })
    }
  >
    {#each STATISTICS as statistic (statistic)}<option value={statistic}>
        {statistic === 'count' && loaded && !loaded.label ? 'Number of rows' : NAMES[statistic]}
      </option>{/each}
  </select>
  {#if query.statistic !== 'count'}
    <FieldSelect
      label="Feature"
      caption="of"
      fields={analysis.features}
      value={query.x}
      onchoose={(name) => (analysis.settings.x = name)}
    />
  {/if}
  <GroupSelect {analysis} isOfWells />
  {#if analysis.selected !== undefined}<span class="small" style:color="var(--selected)">
      Selected objects only
    </span>{/if}
  {#if wells.length > 0}
    <div class="scale muted small">{formatValue(least)} <Ramp /> {formatValue(most)}</div>
  {/if}
</div>
<div class="maps" aria-busy={!isWhole}>
  <WellGrid
    name="Heat map"
    {plate}
    {cellOf}
    current={analysis.viewer.anchor?.well}
    onchoose={({ name }) => navigation.toWell(name)}
  />
  {#if query.groupBy && wells[0]?.condition !== undefined}
    <WellStrips
      {wells}
      condition={query.groupBy}
      {shareOf}
      onchoose={(well) => navigation.toWell(well)}
    />
  {/if}
</div>

<style>
  .scale {
    display: flex;
    align-items: center;
    gap: 6px;
    margin-left: auto;
    font-variant-numeric: tabular-nums;
  }
  .maps {
    display: flex;
    flex: 1;
    gap: var(--space-3);
    min-height: 0;
  }
</style>
