<script lang="ts">
  import type { Camera } from '../camera';
  import { formatRaw, formatValue, scaleBar } from '../format';
  import type { Pointer } from '../pointer.svelte';
  import type { Scene } from '../scene';

  const { scene, camera, pointer }: { scene: Scene; camera: Camera; pointer: Pointer } = $props();

  const bar = $derived(scaleBar(camera.scale, scene.micrometresPerPixel, 120));
  const values = $derived(pointer.reading?.values ?? {});
</script>

<div class="line">
  <div class="chip" role="img" aria-label="Scale bar: {bar.text}">
    <span class="bar" style:width="{bar.width}px"></span>
    {bar.text}
  </div>
  {#if pointer.position}
    {@const { well, pixel, micrometres } = pointer.position}
    <div class="chip reading" role="group" aria-label="Under the pointer">
      {#if well}<b>{well}</b>{/if}
      <span>{pixel.x}, {pixel.y} px</span>
      {#if micrometres}<span>
          {formatValue(micrometres.x)}, {formatValue(micrometres.y)} µm
        </span>{/if}
      {#each scene.channels.filter(({ key }) => key in values) as { key, label } (key)}
        <span>{label} <b>{formatRaw(values[key])}</b></span>
      {/each}
    </div>
  {/if}
</div>

<style>
  .line {
    position: absolute;
    inset: auto 136px var(--space-2) var(--space-2);
    display: flex;
    flex-wrap: wrap-reverse;
    gap: var(--space-1);
    pointer-events: none;
  }
  .chip {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: 28px;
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
    flex-wrap: wrap;
    gap: 0 var(--space-3);
    color: var(--muted);
  }
  b {
    color: var(--text);
    font-weight: 600;
  }
</style>
