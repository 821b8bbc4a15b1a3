<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { Scene } from '../scene';
  import type { ViewerState } from '../viewer-state.svelte';

  const { viewer, scene }: { viewer: ViewerState; scene: Scene } = $props();

  const FRAME_MS = 120;

  const { view } = $derived(viewer);
  const counts = $derived({ z: scene.planes, t: scene.timePoints });
  const NAMES = { z: 'Z plane', t: 'Time point' };

  let playing: 'z' | 't' | undefined = $state();

  // Each plane is waited for, so a slow connection slows the film and never skips in it.
  $effect(() => {
    const axis = playing;
    if (!axis || (axis === 'z' && view.isProjected)) return void (playing = undefined);
    const timer = setInterval(() => {
      if (!viewer.isBusy) view[axis] = (view[axis] + 1) % counts[axis];
    }, FRAME_MS);
    return () => clearInterval(timer);
  });
</script>

{#if scene.parts}
  {@const { noun, choices, chosen } = scene.parts}
  <section class="panel-section">
    <h2 class="eyebrow">{noun}</h2>
    <select
      class="form-select form-select-sm"
      aria-label={noun}
      bind:value={() => chosen, (id) => viewer.open(undefined, id)}
    >
      {#each choices as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </section>
{/if}
{#each (['z', 't'] as const).filter((axis) => counts[axis] > 1) as axis (axis)}
  {@const disabled = axis === 'z' && view.isProjected}
  {@const text = disabled ? `All ${counts[axis]}` : `${view[axis] + 1} of ${counts[axis]}`}
  <section class="panel-section">
    <div class="d-flex align-items-center justify-content-between">
      <h2 class="eyebrow">{NAMES[axis]}</h2>
      {#if axis === 'z'}
        <label class="panel-check" title="Maximum projection">
          <input
            type="checkbox"
            class="form-check-input"
            aria-label="Maximum projection"
            bind:checked={view.isProjected}
          /> Maximum
        </label>
      {/if}
    </div>
    <div class="slider-row">
      <IconButton
        icon={playing === axis ? 'pause-fill' : 'play-fill'}
        label="{playing === axis ? 'Pause' : 'Play'} {axis === 'z' ? 'planes' : 'time'}"
        {disabled}
        onclick={() => (playing = playing === axis ? undefined : axis)}
      />
      <input
        type="range"
        min="0"
        max={counts[axis] - 1}
        aria-label={NAMES[axis]}
        aria-valuetext={text}
        {disabled}
        bind:value={view[axis]}
      />
      <span class="muted small count">{text}</span>
    </div>
  </section>
{/each}

<style>
  .count {
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
