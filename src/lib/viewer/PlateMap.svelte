<!-- @component A plate as a grid of thumbnails, each of which is a link. -->
<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import { TILE_EDGE, type Scene, type SceneWell, type Source } from './scene';
  import { ViewerState } from './viewer-state.svelte';

  interface Props {
    source: Source;
    /** The paths of the wells to leave bright, such as `B/03`. Undefined means all. */
    highlighted?: string[];
    addressOf: (well: SceneWell) => string;
  }

  const { source, highlighted, addressOf }: Props = $props();

  /** The picture is between this and twice this many pixels wide. */
  const LEAST_WIDTH = 640;

  const viewer = new ViewerState();
  void untrack(() => viewer.open(source));
  onDestroy(() => viewer.destroy());

  let unfinished = $state(0);
  const bright = $derived(highlighted && new Set(highlighted));
  const width = $derived(viewer.scene?.width ?? 1);
  const height = $derived(viewer.scene?.height ?? 1);

  function paint(canvas: HTMLCanvasElement): () => void {
    const view = { ...viewer.plainView, labels: [] };
    const step = 2 ** Math.floor(Math.log2(Math.max(width, height) / LEAST_WIDTH));
    Object.assign(canvas, { width: Math.round(width / step), height: Math.round(height / step) });
    let isCurrent = true;
    async function paintTile(x: number, y: number): Promise<void> {
      unfinished++;
      const tile = await viewer.store
        .render({ x: x * step, y: y * step, step }, view)
        .finally(() => unfinished--);
      if (tile && isCurrent)
        canvas.getContext('2d')?.putImageData(new ImageData(tile.rgba, TILE_EDGE), x, y);
    }
    for (let y = 0; y < canvas.height; y += TILE_EDGE) {
      for (let x = 0; x < canvas.width; x += TILE_EDGE) untrack(() => paintTile(x, y));
    }
    return () => (isCurrent = false);
  }

  const share = (length: number, of: number): string => `${(100 * length) / of}%`;
  const everyNth = (bands: unknown[], index: number): boolean =>
    index % Math.ceil(bands.length / 16) === 0;
</script>

{#snippet map({ rows, columns, wells }: NonNullable<Scene['plate']>)}
  <div
    class="plate"
    style:aspect-ratio={width / height}
    style:max-width="{(60 * width) / height}vh"
  >
    <canvas {@attach paint} aria-hidden="true"></canvas>
    {#each columns.filter((_, i) => everyNth(columns, i)) as { name, start, length } (name)}
      <span aria-hidden="true" style:left={share(start + length / 2, width)} style:top="-13px">
        {name}
      </span>
    {/each}
    {#each rows.filter((_, i) => everyNth(rows, i)) as { name, start, length } (name)}
      <span aria-hidden="true" style:top={share(start + length / 2, height)} style:left="-13px">
        {name}
      </span>
    {/each}
    {#each wells as well (well.path)}
      <a
        href={addressOf(well)}
        class:dimmed={bright && !bright.has(well.path)}
        class:gap={well.gap}
        aria-label="Well {well.name}"
        title={well.gap ? `${well.name} was never written` : well.name}
        style:left={share(well.area.x, width)}
        style:top={share(well.area.y, height)}
        style:width={share(well.area.width, width)}
        style:height={share(well.area.height, height)}
      ></a>
    {/each}
  </div>
{/snippet}

<figure data-bs-theme="dark" aria-label="Plate map" aria-busy={viewer.isOpening || unfinished > 0}>
  {#if viewer.failure}
    <p role="alert">{viewer.failure}</p>
  {:else if viewer.scene?.plate}
    {@render map(viewer.scene.plate)}
  {/if}
</figure>

<style>
  figure {
    min-height: 160px;
    margin: 0;
    padding: 30px var(--space-4) var(--space-4) 30px;
    border-radius: var(--radius-large);
    background: var(--stage);
    color: var(--muted);
    overflow-wrap: anywhere;
  }
  .plate {
    position: relative;
    margin: auto;
  }
  canvas,
  span,
  a {
    position: absolute;
  }
  canvas {
    width: 100%;
    height: 100%;
  }
  span {
    translate: -50% -50%;
    font-size: 11px;
    font-weight: 600;
  }
  a:hover {
    outline: 2px solid var(--accent);
  }
  .dimmed {
    background: rgb(20 24 30 / 80%);
  }
  .gap {
    border: 1px dashed var(--line-strong);
  }
</style>
