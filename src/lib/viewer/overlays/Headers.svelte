<script lang="ts">
  import type { Camera } from '../camera';
  import type { ScenePlate } from '../scene';
  import { placeHeaders } from './headers';

  const { plate, camera }: { plate: ScenePlate; camera: Camera } = $props();
</script>

<div aria-hidden="true">
  {#each placeHeaders(plate, camera) as { name, x, y }, i (i)}
    <span style:left="{x}px" style:top="{y}px">{name}</span>
  {/each}
</div>

<style>
  span {
    position: absolute;
    translate: -50% -50%;
    padding: 0 5px;
    border-radius: var(--radius);
    background: var(--glass);
    color: var(--muted);
    font-size: var(--text-small);
    font-weight: 600;
    pointer-events: none;
  }
</style>
