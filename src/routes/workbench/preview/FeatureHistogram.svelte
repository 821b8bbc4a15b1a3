<!-- @component The measurement that colours the objects, and how it is spread in the field. -->
<script lang="ts">
  import { quantile } from '$lib/imaging/quantile';
  import type { Table } from '$lib/ngff/tables/table';
  import { countOf } from '$lib/text/wording';
  import { formatValue } from '$lib/viewer/format';
  import { histogram } from '$lib/viewer/histogram';
  import { featureColor } from '$lib/viewer/measure/object-looks';
  import type { Look } from './look.svelte';
  import { rangeOf, valuesOf } from './objects';

  let {
    table,
    units,
    look,
    chosen = $bindable()
  }: {
    table: Table;
    units: Record<string, string>;
    look: Look;
    chosen: string | undefined;
  } = $props();

  const features = $derived(
    table.columns.flatMap(({ name, kind }) => (kind === 'text' ? [] : name))
  );
  const feature = $derived(
    features.find((name) => name === chosen) ??
      features.find((name) => !/^(centroid|bbox|time)_/.test(name)) ??
      features[0]
  );
  const values = $derived([...valuesOf(table, feature).values()].filter(Number.isFinite));
  const range = $derived(rangeOf(values));
  const bars = $derived(histogram(Float64Array.from(values), range.start, range.end));
  const tallest = $derived(Math.max(1, ...bars));

  $effect(() => {
    look.coloring = { feature, range };
    return () => (look.coloring = undefined);
  });
</script>

<div class="measure">
  <select
    class="form-select form-select-sm"
    aria-label="Colour by"
    bind:value={() => feature, (next) => (chosen = next)}
  >
    {#each features as name (name)}<option>{name}</option>{/each}
  </select>
  <span class="muted small summary">
    {countOf(values.length, 'object')}{#if values.length > 0}, median {formatValue(
        quantile(values, 0.5)
      )}
      {units[feature] ?? ''}{/if}
  </span>
  <svg
    viewBox="0 0 {bars.length} 1"
    preserveAspectRatio="none"
    role="img"
    aria-label="Histogram of {feature}"
  >
    {#each bars as count, i (i)}
      {@const height = 0.06 + (0.94 * count) / tallest}
      <rect
        x={i}
        y={1 - height}
        width="0.85"
        {height}
        fill={featureColor((i + 0.5) / bars.length)}
      />
    {/each}
  </svg>
  <span class="muted small ends">
    <span>{formatValue(range.start)}</span><span>{formatValue(range.end)}</span>
  </span>
</div>

<style>
  .measure {
    display: grid;
    grid-template: 'choice bars' 40px 'summary ends' auto / minmax(0, 2fr) minmax(0, 3fr);
    align-items: center;
    column-gap: var(--space-3);
    font-variant-numeric: tabular-nums;
  }
  svg {
    grid-area: bars;
    width: 100%;
    height: 100%;
  }
  .summary {
    grid-area: summary;
  }
  .ends {
    display: flex;
    grid-area: ends;
    align-self: start;
    justify-content: space-between;
  }
</style>
