<script lang="ts">
  import type { Navigation } from '../navigation.svelte';
  import type { LabelView } from '../scene';
  import LabelRow from './LabelRow.svelte';

  let { labels = $bindable(), navigation }: { labels: LabelView[]; navigation: Navigation } =
    $props();
</script>

<section class="panel-section" aria-label="Labels">
  <h2 class="eyebrow">Labels</h2>
  {#each labels as { name }, i (name)}
    <LabelRow bind:label={labels[i]} {navigation} />
  {:else}
    <p class="muted small m-0">None here. A segmentation step adds them.</p>
  {/each}
</section>
