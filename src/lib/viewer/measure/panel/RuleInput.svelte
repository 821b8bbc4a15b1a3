<!-- @component The filter of one field, as text. -->
<script lang="ts">
  import type { Analysis } from '../analysis.svelte';
  import { parseInterval } from '../filters';
  import type { FieldInfo } from '../frame';

  const { analysis, field }: { analysis: Analysis; field: FieldInfo } = $props();

  const rule = $derived(analysis.ruleOf(field.name));
  const parsed = $derived(rule && field.kind !== 'text' ? parseInterval(rule) : undefined);
</script>

<input
  class="form-control form-control-sm"
  aria-label="Filter {field.name}"
  aria-invalid={typeof parsed === 'object' && 'problem' in parsed}
  autocomplete="off"
  placeholder={field.kind === 'text' ? 'Part, or =exact' : '> 5, or 5 to 20'}
  bind:value={() => rule, (typed) => analysis.setRule(field.name, typed ?? '')}
/>

<style>
  input {
    min-height: 24px;
    padding: 1px 6px;
  }
  input::placeholder {
    font-size: 11.5px;
  }
</style>
