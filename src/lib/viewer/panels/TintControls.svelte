<script lang="ts">
  import type { Snippet } from 'svelte';
  import { COLOR_MAPS } from '../colors';
  import type { ChannelView } from '../scene';

  let {
    name,
    view = $bindable(),
    children
  }: { name: string; view: ChannelView; children: Snippet } = $props();
</script>

<div class="panel-details">
  {@render children()}
  <div class="slider-row">
    <select
      class="form-select form-select-sm"
      aria-label="Colour map of {name}"
      bind:value={view.map}
    >
      <option value={null}>One colour</option>
      {#each COLOR_MAPS.keys() as map (map)}<option value={map}>{map}</option>{/each}
    </select>
    <label class="panel-check">
      <input
        type="checkbox"
        class="form-check-input"
        aria-label="Invert {name}"
        bind:checked={view.invert}
      /> Invert
    </label>
  </div>
  <label class="slider-row">
    <span class="muted">Gamma</span>
    <input
      type="range"
      min="0.2"
      max="3"
      step="0.05"
      aria-label="Gamma of {name}"
      bind:value={view.gamma}
    />
    <span>{view.gamma.toFixed(2)}</span>
  </label>
</div>
