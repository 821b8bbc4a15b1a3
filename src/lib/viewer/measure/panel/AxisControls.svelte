<script lang="ts">
  import type { Analysis } from '../analysis.svelte';
  import FieldSelect from './FieldSelect.svelte';

  const { analysis, axis, label }: { analysis: Analysis; axis: 'x' | 'y'; label: string } =
    $props();

  const log = $derived(axis === 'x' ? 'isLogX' : 'isLogY');
</script>

<div class="d-flex align-items-center gap-1">
  <FieldSelect
    {label}
    fields={analysis.features}
    value={analysis.query[axis]}
    onchoose={(name) => (analysis.settings[axis] = name)}
  />
  <button
    class="chip"
    aria-label="Log scale for {label}"
    aria-pressed={!!analysis.query[log]}
    onclick={() => (analysis.settings[log] = !analysis.query[log] || undefined)}
  >
    Log
  </button>
</div>
