<script lang="ts">
  import { untrack } from 'svelte';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import ObjectCard from './ObjectCard.svelte';
  import PlateHeaders from './PlateHeaders.svelte';
  import StatusLine from './StatusLine.svelte';
  import { Stage, type Camera } from './stage';
  import type { ViewerState } from './viewer-state.svelte';

  const { viewer, retry }: { viewer: ViewerState; retry: () => void } = $props();

  /** The hand must rest this long before a reading, which may fetch a chunk, is taken. */
  const REST_MS = 40;

  let stage: Stage | undefined = $state.raw();
  let camera: Camera | undefined = $state.raw();
  let isDrawing = $state(true);
  let pointer: { x: number; y: number } | undefined = $state.raw();
  let isSteeredByKeys = $state(false);
  let size = $state({ width: 0, height: 0 });

  // Primitives, so that reading the same store again keeps the stage and its camera.
  const width = $derived(viewer.scene?.width);
  const height = $derived(viewer.scene?.height);
  const isBusy = $derived(viewer.isOpening || (!!viewer.scene && isDrawing));
  const probe = $derived(isSteeredByKeys ? { x: size.width / 2, y: size.height / 2 } : pointer);

  function mountStage(element: HTMLElement): (() => void) | undefined {
    if (!width || !height) return;
    const scene = { width, height };
    const mounted = untrack(
      () =>
        new Stage(element, scene, {
          paintTile: (place) => viewer.paintTile(place),
          onCamera: (next) => (camera = next),
          onBusy: (busy) => (isDrawing = busy)
        })
    );
    stage = mounted;
    return () => mounted.destroy();
  }

  const picture = $derived([viewer.scene, $state.snapshot(viewer.view)]);
  $effect(() => {
    if (picture) untrack(() => stage?.repaint());
  });

  $effect(() => {
    if (!probe || !camera || !picture[0]) return void viewer.readAt(undefined);
    const point = {
      x: (probe.x - camera.left) / camera.scale,
      y: (probe.y - camera.top) / camera.scale
    };
    const timer = setTimeout(() => viewer.readAt(point), REST_MS);
    return () => clearTimeout(timer);
  });

  function follow(event: PointerEvent & { currentTarget: HTMLElement }): void {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    pointer = { x: event.clientX - left, y: event.clientY - top };
    isSteeredByKeys = false;
  }
</script>

<div id="viewer" aria-busy={isBusy} bind:clientWidth={size.width} bind:clientHeight={size.height}>
  <div
    class="stage"
    role="presentation"
    {@attach mountStage}
    onpointermovecapture={follow}
    onpointerleave={() => (pointer = undefined)}
    onkeydowncapture={({ key }) => (isSteeredByKeys ||= key.startsWith('Arrow'))}
    onfocusout={() => (isSteeredByKeys = false)}
  ></div>

  {#if viewer.failure}
    <div class="cover" role="alert">
      <EmptyState
        icon="exclamation-triangle"
        title="This image cannot be opened"
        text={viewer.failure}
      >
        <button class="btn btn-quiet" onclick={retry}>Try again</button>
      </EmptyState>
    </div>
  {:else if viewer.scene && camera}
    {#if viewer.scene.plate}
      <PlateHeaders plate={viewer.scene.plate} {camera} {size} />
    {/if}
    <StatusLine scene={viewer.scene} {camera} reading={viewer.reading} />
    <div class="zoom">
      <IconButton icon="plus-lg" label="Zoom in" onclick={() => stage?.zoomBy(2)} />
      <IconButton icon="dash-lg" label="Zoom out" onclick={() => stage?.zoomBy(0.5)} />
      <IconButton icon="arrows-fullscreen" label="Fit to window" onclick={() => stage?.fit()} />
    </div>
    {#if isSteeredByKeys}<i class="bi bi-plus crosshair" aria-hidden="true"></i>{/if}
    {#if probe && viewer.reading?.objects.length}
      <ObjectCard reading={viewer.reading} at={probe} {size} />
    {/if}
    {#if viewer.problems.length > 0}
      <div class="notice notice-error problems" role="alert">
        <span>
          {viewer.problems[0]}
          {#if viewer.problems.length > 1}And {viewer.problems.length - 1} more.{/if}
        </span>
        <button class="btn btn-quiet btn-sm" onclick={retry}>Try again</button>
      </div>
    {/if}
  {/if}
  {#if isBusy}<div class="loading" role="progressbar" aria-label="Loading the image"></div>{/if}
</div>

<style>
  #viewer {
    position: relative;
    flex: 1;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
    background: var(--stage);
  }
  .stage,
  .cover {
    position: absolute;
    inset: 0;
  }
  .stage {
    cursor: crosshair;
  }
  .stage :global(:focus-visible) {
    outline-offset: -2px;
  }
  .cover {
    display: flex;
  }
  .zoom {
    position: absolute;
    right: var(--space-2);
    bottom: var(--space-2);
    display: flex;
    border-radius: var(--radius);
    background: var(--glass);
  }
  .crosshair {
    position: absolute;
    top: 50%;
    left: 50%;
    translate: -50% -50%;
    font-size: 28px;
    line-height: 1;
    pointer-events: none;
  }
  .problems {
    position: absolute;
    inset: var(--space-6) var(--space-6) auto;
    align-items: center;
    justify-content: space-between;
  }
  /* It appears late, so that quick redraws do not flicker. */
  .loading {
    position: absolute;
    inset: 0 0 auto;
    height: 2px;
    opacity: 0;
    background: var(--accent);
    animation: breathe 0.9s 0.3s ease-in-out infinite alternate;
  }
  @keyframes breathe {
    to {
      opacity: 1;
    }
  }
</style>
