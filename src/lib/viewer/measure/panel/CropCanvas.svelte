<!-- @component One object in its surroundings, drawn with the viewer's channels. -->
<script lang="ts">
  import { reasonOf } from '$lib/zarr/errors';
  import { TILE_EDGE } from '../../scene';
  import type { Crop } from '../../worker/crops';
  import type { Analysis } from '../analysis.svelte';
  import type { ObjectRef } from '../settings';

  const {
    analysis,
    object,
    oncrop
  }: { analysis: Analysis; object: ObjectRef; oncrop?: (crop: Crop | undefined) => void } =
    $props();

  /** A dragged brush or slider must rest this long before crops are drawn again. */
  const REST_MS = 120;

  const slot = $props.id();
  const { image, id } = $derived(object);
  let state: 'loading' | 'drawn' | { failure: string } = $state('loading');

  function draw(canvas: HTMLCanvasElement): () => void {
    const [{ plainView, store }, wanted] = [analysis.viewer, { image, id }];
    let isCurrent = true;
    state = 'loading';
    const timer = setTimeout(async () => {
      const crop = await store.measuring.crop(slot, wanted, plainView).catch(reasonOf);
      if (!isCurrent) return;
      const context = canvas.getContext('2d');
      if (typeof crop === 'object')
        context?.putImageData(new ImageData(crop.rgba, TILE_EDGE), 0, 0);
      else context?.reset();
      state =
        typeof crop === 'object' ? 'drawn' : { failure: crop ?? 'This object cannot be found.' };
      oncrop?.(typeof crop === 'object' ? crop : undefined);
    }, REST_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }
</script>

<span class="crop" aria-busy={state === 'loading'}>
  <canvas width={TILE_EDGE} height={TILE_EDGE} {@attach draw} aria-hidden="true"></canvas>
  {#if typeof state === 'object'}<i
      class="bi bi-exclamation-triangle muted"
      role="img"
      aria-label={state.failure}
      title={state.failure}
    ></i>{/if}
</span>

<style>
  .crop {
    display: grid;
    place-items: center;
    aspect-ratio: 1;
    overflow: hidden;
    border-radius: 4px;
    background: var(--stage);
  }
  .crop > * {
    grid-area: 1 / 1;
  }
  canvas {
    width: 100%;
  }
  [aria-busy='true'] canvas {
    opacity: 0.4;
  }
</style>
