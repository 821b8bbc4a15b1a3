<script lang="ts">
  import type { Scene, View } from '../scene';

  interface Props {
    view: View;
    scene: Scene;
    onacquisition: (id: number) => void;
  }

  let { view = $bindable(), scene, onacquisition }: Props = $props();

  const axes = $derived(
    [
      { axis: 'z' as const, name: 'Z plane', count: scene.planes },
      { axis: 't' as const, name: 'Time point', count: scene.timePoints }
    ].filter(({ count }) => count > 1)
  );
</script>

{#each axes as { axis, name, count } (axis)}
  <section class="panel-section">
    <h2 class="eyebrow">{name}</h2>
    <div class="slider-row">
      <input
        type="range"
        min="0"
        max={count - 1}
        aria-label={name}
        aria-valuetext="{view[axis] + 1} of {count}"
        bind:value={view[axis]}
      />
      <span class="muted small text-nowrap">{view[axis] + 1} of {count}</span>
    </div>
  </section>
{/each}
{#if scene.acquisitions.length > 1}
  <section class="panel-section">
    <h2 class="eyebrow">Acquisition</h2>
    <select
      class="form-select form-select-sm"
      aria-label="Acquisition"
      bind:value={() => scene.acquisition ?? 0, onacquisition}
    >
      {#each scene.acquisitions as { id, name } (id)}<option value={id}>{id} {name}</option>{/each}
    </select>
  </section>
{/if}
