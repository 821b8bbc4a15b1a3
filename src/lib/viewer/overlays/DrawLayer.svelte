<!-- @component Lies over the image while a region is being drawn. -->
<script lang="ts">
  import { toScene, type Camera } from '../camera';
  import type { Sketch } from '../edit/sketch.svelte';
  import { placeOf, type PointerEventOn } from '../pointer-place';
  import type { Point } from '../scene';

  const { sketch, camera }: { sketch: Sketch; camera: Camera } = $props();

  let drag: { from: Point; to: Point } | undefined = $state();
  const box = $derived(
    drag && {
      x: Math.min(drag.from.x, drag.to.x),
      y: Math.min(drag.from.y, drag.to.y),
      width: Math.abs(drag.to.x - drag.from.x),
      height: Math.abs(drag.to.y - drag.from.y)
    }
  );

  function start(event: PointerEventOn): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    drag = { from: placeOf(event), to: placeOf(event) };
  }

  function end(): void {
    if (box)
      void sketch.add({
        ...toScene(camera, box),
        width: box.width / camera.scale,
        height: box.height / camera.scale
      });
    drag = undefined;
  }
</script>

<svelte:window onkeydown={({ key }) => key === 'Escape' && (sketch.isDrawing = false)} />

<div
  class="layer"
  role="presentation"
  onpointerdown={start}
  onpointermove={(event) => drag && (drag.to = placeOf(event))}
  onpointerup={end}
>
  {#if box}
    <div
      class="box"
      style:left="{box.x}px"
      style:top="{box.y}px"
      style:width="{box.width}px"
      style:height="{box.height}px"
    ></div>
  {:else}
    <p class="small">Drag a box. Escape cancels.</p>
  {/if}
</div>

<style>
  .layer {
    position: absolute;
    inset: 0;
    cursor: cell;
    touch-action: none;
    user-select: none;
  }
  .box {
    position: absolute;
    border: 1.5px dashed var(--selected);
  }
  p {
    width: fit-content;
    margin: var(--space-6) auto;
    padding: var(--space-1) var(--space-3);
    border-radius: var(--radius);
    background: var(--glass);
  }
</style>
