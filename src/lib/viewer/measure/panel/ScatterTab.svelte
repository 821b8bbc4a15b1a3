<script lang="ts">
  import { Latest } from '$lib/ui/latest.svelte';
  import type { Point } from '../../scene';
  import type { Analysis } from '../analysis.svelte';
  import AxisControls from './AxisControls.svelte';
  import GroupKey from './GroupKey.svelte';
  import GroupSelect from './GroupSelect.svelte';
  import PlotFrame from './PlotFrame.svelte';
  import Unplotted from './Unplotted.svelte';

  const { analysis }: { analysis: Analysis } = $props();

  let size = $state.raw({ width: 0, height: 0 });
  const answer = new Latest(() => {
    const pixelRatio = Math.min(2, devicePixelRatio);
    const [width, height] = [size.width, size.height].map((length) =>
      Math.round(length * pixelRatio)
    );
    return width * height > 0
      ? analysis.explorer.scatter(analysis.query, { width, height, pixelRatio })
      : undefined;
  });
  const scatter = $derived(answer.value);

  function draw(canvas: HTMLCanvasElement): void {
    if (!scatter) return;
    const { width, height, rgba } = scatter;
    Object.assign(canvas, { width, height })
      .getContext('2d')
      ?.putImageData(new ImageData(rgba, width), 0, 0);
  }

  async function pick(point: Point): Promise<void> {
    analysis.settings.picked = await analysis.explorer.objectNear(analysis.query, size, point);
  }
</script>

<div class="plot-controls">
  <AxisControls {analysis} axis="x" label="X" />
  <AxisControls {analysis} axis="y" label="Y" />
  <GroupSelect {analysis} />
  <Unplotted count={scatter?.unplotted} isLog={analysis.query.isLogX || analysis.query.isLogY} />
</div>
<GroupKey groups={scatter?.groups ?? []} />
<PlotFrame {analysis} name="Scatter plot" axes={scatter} bind:size onclick={pick}>
  {#snippet children({ picked })}
    <canvas {@attach draw}></canvas>
    {#if picked.x !== undefined && picked.y !== undefined}
      <svg aria-hidden="true"><circle cx={picked.x} cy={picked.y} r="6" /></svg>
    {/if}
  {/snippet}
</PlotFrame>

<style>
  circle {
    fill: none;
    stroke: #fff;
    stroke-width: 2;
  }
</style>
