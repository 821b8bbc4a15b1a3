<!-- @component Where the screen is in the whole scene. A plate is drawn as its wells, so none has to be loaded. -->
<script lang="ts">
  import { visibleArea, type Camera } from '../camera';
  import { TILE_EDGE, type Point, type Scene } from '../scene';
  import type { ViewerState } from '../viewer-state.svelte';

  interface Props {
    viewer: ViewerState;
    scene: Scene;
    camera: Camera;
    onpoint: (point: Point) => void;
  }

  const { viewer, scene, camera, onpoint }: Props = $props();

  const ROOM = { width: 150, height: 100 };
  /** The frame never gets too small to find. */
  const SMALLEST_FRAME = 6;

  const scale = $derived(Math.min(ROOM.width / scene.width, ROOM.height / scene.height));
  const wells = $derived(scene.plate?.wells ?? []);
  const frame = $derived.by(() => {
    const area = visibleArea(camera);
    const [width, height] = [area.width, area.height].map((length) =>
      Math.max(SMALLEST_FRAME, length * scale)
    );
    return {
      width,
      height,
      x: (area.x + area.width / 2) * scale - width / 2,
      y: (area.y + area.height / 2) * scale - height / 2
    };
  });

  function drawWells(canvas: HTMLCanvasElement): void {
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    const fine = TILE_EDGE / Math.max(scene.width, scene.height);
    context.reset();
    for (const { area, gap } of wells) {
      context.fillStyle = gap ? '#2a333d' : '#5b6b79';
      context.fillRect(
        area.x * fine + 0.5,
        area.y * fine + 0.5,
        area.width * fine - 1,
        area.height * fine - 1
      );
    }
  }

  // The plane is the one that was up when the minimap appeared, so that stepping through z reads nothing more.
  let plane: { z: number; t: number; isProjected: boolean } | undefined;
  function drawImage(canvas: HTMLCanvasElement): void {
    if (viewer.isBusy) return;
    const { z, t } = viewer.plainView;
    plane ??= { z, t, isProjected: false };
    const tile = { x: 0, y: 0, step: Math.max(scene.width, scene.height) / TILE_EDGE };
    void viewer.store
      .render(tile, {
        ...viewer.plainView,
        ...plane,
        labels: scene.channels.length > 0 ? [] : viewer.plainView.labels
      })
      .then((rendered) => {
        if (rendered)
          canvas.getContext('2d')?.putImageData(new ImageData(rendered.rgba, TILE_EDGE), 0, 0);
      });
  }

  function follow(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.buttons !== 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const { left, top } = event.currentTarget.getBoundingClientRect();
    const along = (offset: number, length: number): number =>
      Math.max(0, Math.min(length, offset / scale));
    onpoint({
      x: along(event.clientX - left, scene.width),
      y: along(event.clientY - top, scene.height)
    });
  }
</script>

<div
  class="minimap"
  role="img"
  aria-label="Minimap"
  style:width="{scene.width * scale}px"
  style:height="{scene.height * scale}px"
  onpointerdown={follow}
  onpointermove={follow}
>
  <canvas
    width={TILE_EDGE}
    height={TILE_EDGE}
    style:width="{Math.max(scene.width, scene.height) * scale}px"
    {@attach wells.length > 1 ? drawWells : drawImage}
  ></canvas>
  <span
    style:left="{frame.x}px"
    style:top="{frame.y}px"
    style:width="{frame.width}px"
    style:height="{frame.height}px"
  ></span>
</div>

<style>
  .minimap {
    position: absolute;
    top: 32px;
    right: var(--space-3);
    overflow: hidden;
    border-radius: 2px;
    background: var(--stage);
    box-shadow:
      0 0 0 3px var(--stage),
      0 0 0 4px var(--line-strong);
    cursor: pointer;
    touch-action: none;
  }
  canvas {
    display: block;
  }
  span {
    position: absolute;
    border: 1.5px solid var(--accent);
    background: rgb(69 208 194 / 18%);
  }
</style>
