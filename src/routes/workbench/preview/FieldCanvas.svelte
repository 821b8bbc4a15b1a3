<!-- @component One field with what the step made of it: objects over it, or the new image behind a swipe. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Address } from '$lib/contract/rehearsal';
  import type { Plane } from '$lib/imaging/plane';
  import { Loaded } from './loaded.svelte';
  import type { Look } from './look.svelte';
  import { colorsOf, drawObjects, valuesOf } from './objects';
  import { overlayOf, pictureOf } from './pictures';
  import { openImage, planeAt, readMeasurements, readPlane } from './scratch-images';
  import type { Trial } from './trial.svelte';

  interface Props {
    trial: Trial;
    look: Look;
    label: string;
    /** It shows only "after", from closer, and takes no input. */
    isThumbnail?: boolean;
    children?: Snippet;
  }

  const { trial, look, label, isThumbnail = false, children }: Props = $props();

  const THUMBNAIL_ZOOM = 4;
  const KEY_MOVES: Record<string, [number, number] | undefined> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1]
  };
  const KEY_ZOOMS: Record<string, number | undefined> = { '+': 2, '=': 2, '-': 0.5, '0': 0 };

  let [width, height] = $state([0, 0]);
  const result = $derived(trial.answer?.result);
  // Half a picture of unaligned rounds would look like a failure.
  const swipe = $derived(look.swipe ?? (result?.alignment ? 12 : 50));
  const only = $derived(look.hidden ? undefined : trial.input?.channel);

  const before = new Loaded(
    () =>
      trial.input && {
        address: trial.input.image,
        alignment: result?.alignment,
        mixture: look.mixture,
        only
      },
    ({ address, alignment, mixture, only }) =>
      alignment
        ? overlayOf(alignment.before, alignment.channels, [], mixture)
        : pictureOf(address, mixture, only)
  );
  const after = new Loaded(
    () =>
      result?.alignment || result?.hasNewPixels
        ? { address: result.image, alignment: result.alignment, mixture: look.mixture, only }
        : undefined,
    ({ address, alignment, mixture, only }) =>
      alignment
        ? overlayOf(alignment.after, alignment.channels, alignment.moves, mixture)
        : pictureOf(address, mixture, only)
  );

  async function readLabels(image: Address, name: string, depth: number): Promise<Plane> {
    const address = `${image}/labels/${name}`;
    return readPlane(address, 0, planeAt(depth, (await openImage(address)).finest.size.z));
  }
  const objects = new Loaded(
    () => {
      const names = result?.labels.length
        ? result.labels.map(({ name }) => name)
        : [result?.table?.label ?? []].flat();
      return result && names.length > 0
        ? { image: result.image, names, depth: look.depth }
        : undefined;
    },
    ({ image, names, depth }) => Promise.all(names.map((name) => readLabels(image, name, depth)))
  );
  const measurements = new Loaded(
    () => result?.table && { image: result.image, name: result.table.name },
    ({ image, name }) => readMeasurements(image, name)
  );
  const colorOf = $derived(
    look.coloring &&
      measurements.current &&
      colorsOf(valuesOf(measurements.current.table, look.coloring.feature), look.coloring.range)
  );

  const loads = [before, after, objects, measurements];
  const isBusy = $derived(trial.isBusy || loads.some((each) => each.isBusy));
  const failure = $derived(loads.find((each) => each.failure)?.failure);

  function draw(canvas: HTMLCanvasElement): void {
    const [pen, ratio] = [canvas.getContext('2d'), Math.min(2, devicePixelRatio)];
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    if (!pen || !before.latest || canvas.width * canvas.height === 0) return;
    const cameraFor = (picture: ImageBitmap | Plane): ReturnType<Look['cameraFor']> =>
      look.cameraFor(
        picture,
        canvas.width,
        canvas.height,
        isThumbnail ? Math.max(1, THUMBNAIL_ZOOM / look.zoom) : 1
      );
    const show = (picture: ImageBitmap): void => {
      const { left, top, scale } = cameraFor(picture);
      [pen.imageSmoothingEnabled, pen.imageSmoothingQuality] = [scale < 2, 'medium'];
      pen.drawImage(picture, left, top, picture.width * scale, picture.height * scale);
    };
    show(before.latest);
    if (after.current) {
      const edge = isThumbnail ? 0 : (canvas.width * swipe) / 100;
      pen.save();
      pen.rect(edge, 0, canvas.width, canvas.height);
      pen.clip();
      pen.clearRect(0, 0, canvas.width, canvas.height);
      show(after.current);
      pen.restore();
    }
    if (!objects.current || !look.showsObjects) return;
    const [marks, sheet] = [
      new ImageData(canvas.width, canvas.height),
      new OffscreenCanvas(canvas.width, canvas.height)
    ];
    for (const labels of objects.current) drawObjects(marks, labels, cameraFor(labels), colorOf);
    sheet.getContext('2d')?.putImageData(marks, 0, 0);
    pen.drawImage(sheet, 0, 0);
  }

  /** A distance on screen, in shares of the field. */
  function inShares(x: number, y: number): { x: number; y: number } {
    const picture = before.latest ?? { width, height };
    const { scale } = look.cameraFor(picture, width, height);
    return { x: x / scale / picture.width, y: y / scale / picture.height };
  }

  function drag({ buttons, movementX, movementY }: PointerEvent): void {
    const { x, y } = inShares(-movementX, -movementY);
    if (buttons === 1) look.moveBy(x, y);
  }

  function wheel(event: WheelEvent): void {
    event.preventDefault();
    look.zoomBy(
      2 ** -Math.max(-0.5, Math.min(0.5, event.deltaY / 200)),
      inShares(event.offsetX - width / 2, event.offsetY - height / 2)
    );
  }

  function press(event: KeyboardEvent): void {
    const [move, factor] = [KEY_MOVES[event.key], KEY_ZOOMS[event.key]];
    if ((!move && factor === undefined) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (move) look.moveBy((0.2 * move[0]) / look.zoom, (0.2 * move[1]) / look.zoom);
    else look.zoomBy(Number(factor));
  }
</script>

<div
  class="field-canvas"
  role="group"
  aria-label={label}
  aria-busy={isBusy}
  bind:clientWidth={width}
  bind:clientHeight={height}
>
  {#if isThumbnail}
    <canvas {@attach draw}></canvas>
  {:else}
    <canvas
      class="movable"
      tabindex="0"
      aria-label="Drag or use the arrow keys to move, and the wheel or plus and minus to zoom"
      {@attach draw}
      onpointerdown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onpointermove={drag}
      onwheel={wheel}
      onkeydown={press}
    ></canvas>
    {#if after.current}
      <div class="swipe" style:--at="{swipe}%">
        <span class="side before">Before</span>
        <span class="side after">After</span>
        <input
          type="range"
          min="0"
          max="100"
          step="0.5"
          aria-label="Before and after"
          bind:value={() => swipe, (next) => (look.swipe = next)}
        />
      </div>
    {/if}
  {/if}
  {@render children?.()}
  {#if failure}<p class="notice notice-error" role="alert">{failure}</p>{/if}
  {#if isBusy}<span class="working" style:--share="{100 * (trial.answer?.progress?.share ?? 0.1)}%"
    ></span>{/if}
</div>

<style>
  .field-canvas {
    position: relative;
    min-width: 0;
    min-height: 0;
    height: 100%;
    overflow: hidden;
    background: var(--stage);
  }
  canvas,
  .swipe {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }
  .movable {
    outline-offset: -2px;
    cursor: grab;
    touch-action: none;
  }
  .swipe {
    pointer-events: none;
  }
  .swipe::before {
    content: '';
    position: absolute;
    inset: 0 auto 0 calc(var(--at) - 1px);
    border-left: 2px solid var(--text);
  }
  /* Only its handle takes the pointer, and its ends lie on those of the picture. */
  .swipe input {
    --track: transparent;
    position: absolute;
    top: calc(50% - 12px);
    left: -7px;
    width: calc(100% + 14px);
  }
  .swipe input::-webkit-slider-thumb {
    box-shadow: 0 0 0 5px var(--accent);
    cursor: ew-resize;
  }
  .swipe input::-moz-range-thumb {
    box-shadow: 0 0 0 5px var(--accent);
    cursor: ew-resize;
  }
  .side {
    position: absolute;
    bottom: var(--space-2);
    padding: 1px var(--space-2);
    border-radius: var(--radius);
    background: var(--glass);
    font-size: var(--text-small);
  }
  .before {
    right: calc(100% - var(--at) + var(--space-2));
  }
  .after {
    left: calc(var(--at) + var(--space-2));
  }
  .notice {
    position: absolute;
    inset: auto var(--space-2) 0;
  }
  .working {
    position: absolute;
    inset: 0 auto auto 0;
    width: max(10%, var(--share));
    height: 3px;
    background: var(--accent);
    /* Most previews are done before it starts. */
    animation: pulse 1s 1s infinite alternate;
  }
  @keyframes pulse {
    from {
      opacity: 0.4;
    }
  }
</style>
