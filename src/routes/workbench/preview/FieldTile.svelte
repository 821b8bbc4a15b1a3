<!-- @component A field under its name and the count of its objects. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import FieldCanvas from './FieldCanvas.svelte';
  import type { Look } from './look.svelte';
  import type { Trial } from './trial.svelte';
  import { placeName, tallyOf } from './wording';

  const {
    trial,
    look,
    label,
    children
  }: { trial: Trial; look: Look; label: string; children: Snippet } = $props();
</script>

<FieldCanvas {trial} {look} {label}>
  <div class="caption">
    {@render children()}
    <span class="muted text-truncate">{trial.setting && placeName(trial.setting)}</span>
    <b role="status" title={trial.answer?.failure?.message}>{tallyOf(trial)}</b>
  </div>
</FieldCanvas>

<style>
  .caption {
    position: absolute;
    top: var(--space-2);
    left: var(--space-2);
    display: flex;
    align-items: center;
    gap: var(--space-1);
    max-width: calc(100% - var(--space-4));
    padding-right: var(--space-2);
    border-radius: var(--radius);
    background: var(--glass);
    font-size: var(--text-small);
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  b:not(:empty) {
    margin-left: var(--space-1);
    font-weight: 620;
  }
</style>
