<script lang="ts">
  import { formatValue, scaleBar } from './format';
  import type { Reading, Scene } from './scene';
  import type { Camera } from './stage';

  const { scene, camera, reading }: { scene: Scene; camera: Camera; reading?: Reading } = $props();

  const bar = $derived(scaleBar(camera.scale, scene.micrometresPerPixel, 120));
</script>

<div class="line">
  <div class="chip" role="img" aria-label="Scale bar: {bar.text}">
    <span class="bar" style:width="{bar.width}px"></span>
    {bar.text}
  </div>
  {#if reading}
    <div class="chip reading" role="group" aria-label="Under the pointer">
      {#if reading.well}<b>{reading.well}</b>{/if}
      <span>x {reading.pixel.x}, y {reading.pixel.y}</span>
      {#each scene.channels.filter(({ key }) => key in reading.values) as { key, label } (key)}
        <span>{label} <b>{formatValue(reading.values[key])}</b></span>
      {/each}
    </div>
  {/if}
</div>

<style>
  .line {
    position: absolute;
    inset: auto 104px var(--space-2) var(--space-2);
    display: flex;
    flex-wrap: wrap-reverse;
    gap: var(--space-1);
    pointer-events: none;
  }
  .chip {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    height: 28px;
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    background: var(--glass);
    font-size: var(--text-small);
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  .bar {
    height: 3px;
    background: currentColor;
  }
  .reading {
    gap: var(--space-3);
    overflow: hidden;
    color: var(--muted);
  }
  b {
    color: var(--text);
    font-weight: 600;
  }
</style>
