<script lang="ts">
  import type { Band } from './scene';
  import type { Camera } from './stage';

  interface Props {
    plate: { rows: Band[]; columns: Band[] };
    camera: Camera;
    size: { width: number; height: number };
  }

  const { plate, camera, size }: Props = $props();

  /** The room that one header needs, in CSS pixels. */
  const ROOM = 26;

  /** Each header sits at the middle of its band's visible part. Crowded ones are thinned out. */
  function place(bands: Band[], offset: number, limit: number): { name: string; at: number }[] {
    const every = Math.ceil(ROOM / (bands[0].length * camera.scale));
    return bands.flatMap(({ name, start, length }, index) => {
      const from = Math.max(ROOM, offset + start * camera.scale);
      const to = Math.min(limit, offset + (start + length) * camera.scale);
      return to > from && index % every === 0 ? [{ name, at: (from + to) / 2 }] : [];
    });
  }

  const beside = (edge: number): string => `${Math.max(ROOM / 2 + 2, edge - ROOM / 2 - 2)}px`;
</script>

<div aria-hidden="true">
  {#each place(plate.columns, camera.left, size.width) as { name, at } (name)}
    <span style:left="{at}px" style:top={beside(camera.top)}>{name}</span>
  {/each}
  {#each place(plate.rows, camera.top, size.height) as { name, at } (name)}
    <span style:top="{at}px" style:left={beside(camera.left)}>{name}</span>
  {/each}
</div>

<style>
  span {
    position: absolute;
    translate: -50% -50%;
    padding: 1px 6px;
    border-radius: var(--radius);
    background: var(--glass);
    color: var(--muted);
    font-size: var(--text-small);
    font-weight: 600;
    pointer-events: none;
  }
</style>
