<script lang="ts">
  import { Latest } from '$lib/ui/latest.svelte';
  import type { Analysis } from '../analysis.svelte';
  import AxisControls from './AxisControls.svelte';
  import GroupKey from './GroupKey.svelte';
  import GroupSelect from './GroupSelect.svelte';
  import PlotFrame from './PlotFrame.svelte';
  import RuleInput from './RuleInput.svelte';
  import Unplotted from './Unplotted.svelte';

  const { analysis }: { analysis: Analysis } = $props();

  const answer = new Latest(() => analysis.explorer.histogram(analysis.query));
  const histogram = $derived(answer.value);
  const field = $derived(analysis.features.find(({ name }) => name === analysis.query.x));
  let size = $state({ width: 0, height: 0 });

  // Groups differ in size, so each is drawn as shares of itself.
  const curves = $derived(
    histogram?.groups.map(({ color, counts }) => {
      const total = counts.reduce((sum, count) => sum + count, 0) || 1;
      return { color, heights: counts.map((count) => (100 * count) / total) };
    }) ?? []
  );
  const tallest = $derived(
    Math.max(
      1,
      ...(curves.length > 0 ? curves.flatMap(({ heights }) => heights) : (histogram?.counts ?? []))
    )
  );

  function bars(counts: number[], y: (count: number) => number): string {
    const width = size.width / counts.length;
    const bar = (count: number, bin: number): string =>
      count > 0
        ? `M${bin * width + 0.5} ${size.height}V${Math.min(size.height - 1.5, y(count))}h${width - 1}V${size.height}z`
        : '';
    return counts.map(bar).join('');
  }

  const line = (heights: number[], y: (height: number) => number): string =>
    heights
      .map((height, bin) => `${((bin + 0.5) * size.width) / heights.length},${y(height)}`)
      .join(' ');
</script>

<div class="plot-controls">
  <AxisControls {analysis} axis="x" label="Feature" />
  {#if field}<div class="rule"><RuleInput {analysis} {field} /></div>{/if}
  <GroupSelect {analysis} />
  <Unplotted count={histogram?.unplotted} isLog={analysis.query.isLogX} />
</div>
<GroupKey groups={histogram?.groups ?? []} />
<PlotFrame
  {analysis}
  name="Histogram"
  axes={histogram && { x: histogram.axis, y: { min: 0, max: 1.05 * tallest, isLog: false } }}
  yTitle={curves.length > 0 ? '% of the group' : 'Objects'}
  bind:size
  onclick={() => analysis.setRule(analysis.query.x, '')}
>
  {#snippet children({ y, picked })}
    <svg aria-hidden="true">
      {#each curves as { color, heights }, i (i)}
        <polyline points={line(heights, y)} stroke={color} />
      {:else}
        <path
          d={bars(histogram?.counts ?? [], y)}
          fill={histogram?.selected ? 'var(--line-strong)' : 'var(--accent)'}
        />
        <path d={bars(histogram?.selected ?? [], y)} fill="var(--selected)" />
      {/each}
      {#if picked.x !== undefined}<line x1={picked.x} x2={picked.x} y2={size.height} />{/if}
    </svg>
  {/snippet}
</PlotFrame>

<style>
  .rule {
    width: 120px;
  }
  polyline {
    fill: none;
    stroke-width: 1.75;
    stroke-linejoin: round;
  }
  line {
    stroke: #fff;
    stroke-width: 1.5;
  }
</style>
