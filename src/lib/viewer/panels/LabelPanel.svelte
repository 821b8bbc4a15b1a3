<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { LabelView } from '../scene';

  let { labels = $bindable() }: { labels: LabelView[] } = $props();
</script>

<section class="panel-section" aria-label="Labels">
  <h2 class="eyebrow">Labels</h2>
  {#each labels as label (label.name)}
    {@const isFilled = label.style === 'fill'}
    <div>
      <div class="d-flex align-items-center">
        <span
          class="text-truncate flex-fill fw-medium"
          class:muted={!label.visible}
          title={label.name}
        >
          {label.name}
        </span>
        <IconButton
          icon={isFilled ? 'circle-fill' : 'circle'}
          label="{isFilled ? 'Outline' : 'Fill'} {label.name}"
          onclick={() => (label.style = isFilled ? 'outline' : 'fill')}
        />
        <IconButton
          icon={label.visible ? 'eye' : 'eye-slash'}
          label="{label.visible ? 'Hide' : 'Show'} {label.name}"
          onclick={() => (label.visible = !label.visible)}
        />
      </div>
      <label class="slider-row">
        <span class="muted small">Opacity</span>
        <input
          type="range"
          min="0"
          max="1"
          step="0.05"
          aria-label="Opacity of {label.name}"
          bind:value={label.opacity}
        />
      </label>
    </div>
  {:else}
    <p class="muted small m-0">None here. A segmentation step adds them.</p>
  {/each}
</section>
