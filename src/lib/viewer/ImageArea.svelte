<script lang="ts">
  import { untrack } from 'svelte';
  import { download } from '$lib/ui/download';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { anchorOf, middleWell, targetOf, type Camera } from './camera';
  import type { Sketch } from './edit/sketch.svelte';
  import { exportPicture } from './export-picture';
  import type { Marking } from './marking.svelte';
  import type { Analysis } from './measure/analysis.svelte';
  import type { Navigation } from './navigation.svelte';
  import DrawLayer from './overlays/DrawLayer.svelte';
  import FeatureLegend from './overlays/FeatureLegend.svelte';
  import Headers from './overlays/Headers.svelte';
  import Marks from './overlays/Marks.svelte';
  import { hasMarks } from './overlays/marks';
  import Minimap from './overlays/Minimap.svelte';
  import Notices from './overlays/Notices.svelte';
  import ObjectCard from './overlays/ObjectCard.svelte';
  import StatusLine from './overlays/StatusLine.svelte';
  import { Pointer } from './pointer.svelte';
  import { placeOf, type PointerEventOn } from './pointer-place';
  import type { Point } from './scene';
  import { Stage } from './stage';
  import type { ViewerState } from './viewer-state.svelte';

  interface Props {
    viewer: ViewerState;
    navigation: Navigation;
    analysis: Analysis;
    marking: Marking;
    sketch: Sketch;
    /** The store's short name, for the names of files. */
    store: string;
  }

  const { viewer, navigation, analysis, marking, sketch, store }: Props = $props();

  const pointer = untrack(() => new Pointer(viewer));
  let isSteeredByKeys = $state(false);

  const { scene, camera, survey } = $derived(viewer);
  // Primitives, so that a scene of the same size keeps the stage and its tiles.
  const width = $derived(scene?.width);
  const height = $derived(scene?.height);
  const gaps = $derived(scene?.plate?.wells.filter(({ gap }) => gap) ?? []);
  const marks = $derived({
    gaps,
    ids: survey.ids,
    regions: [...survey.regions, ...sketch.regions],
    picked: analysis.pickedCrop?.area,
    marked: analysis.pickedCrop ? undefined : marking.shown
  });
  const gapNote = $derived(
    gaps.length > 0
      ? [
          `Listed but never written: ${gaps
            .slice(0, 8)
            .map((well) => well.name)
            .join(', ')}${gaps.length > 8 ? ' and more' : ''}.`
        ]
      : []
  );

  function follow(next: Camera, isFitted: boolean): void {
    viewer.camera = next;
    viewer.anchor = isFitted || !viewer.scene ? undefined : anchorOf(next, viewer.scene);
  }

  async function click(point: Point): Promise<void> {
    if (!(await analysis.pickAt(point)) && !navigation.click(point)) await marking.markAt(point);
  }

  function mountStage(element: HTMLElement): (() => void) | undefined {
    if (!width || !height) return;
    const size = { width, height };
    const stage = untrack(() => {
      const start = viewer.anchor && scene && targetOf(viewer.anchor, scene);
      return new Stage(element, size, start, {
        painter: viewer.painter,
        onCamera: follow,
        onBusy: () => viewer.beginDrawing(),
        onCalm: (tiles, problems) => viewer.finishDrawing(tiles, problems),
        onKey: (event) => navigation.press(event),
        onClick: click
      });
    });
    navigation.stage = stage;
    return () => {
      navigation.stage = undefined;
      stage.destroy();
    };
  }

  $effect(() => {
    if (viewer.plainView && viewer.openings + viewer.repaints)
      untrack(() => navigation.stage?.repaint());
  });

  function point(event: PointerEventOn): void {
    pointer.at = placeOf(event);
    isSteeredByKeys = false;
  }

  /** The keyboard has no pointer, so it reads the middle of the screen. */
  function steer({ key }: KeyboardEvent): void {
    if (key === 'Enter' && camera) void click({ x: camera.width / 2, y: camera.height / 2 });
    if (!key.startsWith('Arrow') || !camera) return;
    pointer.at = { x: camera.width / 2, y: camera.height / 2 };
    isSteeredByKeys = true;
  }

  function leave(): void {
    [pointer.at, isSteeredByKeys] = [undefined, false];
  }

  async function savePicture(): Promise<void> {
    if (!scene || !camera || !navigation.stage) return;
    const blob = await exportPicture(
      navigation.stage.canvas,
      camera,
      scene,
      viewer.plainView,
      marks,
      analysis.legend
    );
    if (blob)
      download(
        blob,
        `${[store, viewer.anchor && middleWell(camera, scene)?.name].filter(Boolean).join('_')}.png`
      );
  }
</script>

<div id="viewer" aria-busy={viewer.isBusy}>
  <div
    class="stage"
    role="presentation"
    {@attach mountStage}
    onpointermovecapture={point}
    onpointerleave={leave}
    onkeydowncapture={steer}
    onfocusout={() => isSteeredByKeys && leave()}
  ></div>

  {#if viewer.failure}
    <div class="cover" role="alert">
      <EmptyState
        icon="exclamation-triangle"
        title="This image cannot be opened"
        text={viewer.failure}
      >
        <button class="btn btn-quiet" onclick={() => viewer.open()}>Try again</button>
      </EmptyState>
    </div>
  {:else if scene && camera}
    {#if hasMarks(marks)}<Marks {marks} {camera} />{/if}
    {#if scene.plate}<Headers plate={scene.plate} {camera} />{/if}
    {#if scene.width * camera.scale > 1.5 * camera.width || scene.height * camera.scale > 1.5 * camera.height}
      <Minimap
        {viewer}
        {scene}
        {camera}
        onpoint={(to) => navigation.stage?.look(to, camera.scale)}
      />
    {/if}
    <StatusLine {scene} {camera} {pointer} />
    {#if analysis.legend}<FeatureLegend {analysis} legend={analysis.legend} />{/if}
    {#if sketch.isDrawing}<DrawLayer {sketch} {camera} />{/if}
    <div class="zoom">
      <IconButton icon="plus-lg" label="Zoom in" onclick={() => navigation.stage?.zoomBy(2)} />
      <IconButton icon="dash-lg" label="Zoom out" onclick={() => navigation.stage?.zoomBy(0.5)} />
      <IconButton
        icon="arrows-fullscreen"
        label="Fit to window"
        onclick={() => navigation.stage?.fit()}
      />
      <IconButton icon="camera" label="Export as PNG" onclick={savePicture} />
    </div>
    {#if isSteeredByKeys}<i class="bi bi-plus crosshair" aria-hidden="true"></i>{/if}
    <Notices
      problems={viewer.problems}
      notes={[...scene.notes, ...gapNote, ...survey.notes]}
      retry={() => viewer.open()}
    />
    {#if pointer.at && pointer.reading?.objects.length}
      <ObjectCard
        reading={pointer.reading}
        well={pointer.position?.well}
        at={pointer.at}
        size={camera}
      />
    {/if}
  {/if}
  {#if viewer.isBusy}<div
      class="loading"
      role="progressbar"
      aria-label="Loading the image"
    ></div>{/if}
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
  /* It appears late, so that quick redraws do not flicker. It is still, to leave the cores to the pixels. */
  .loading {
    position: absolute;
    inset: 0 0 auto;
    height: 2px;
    background: var(--accent);
    animation: appear 0.4s step-end;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
