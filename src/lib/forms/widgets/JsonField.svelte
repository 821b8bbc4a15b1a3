<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';

  const field: FieldProps = $props();

  let error: string | undefined = $state();

  function read(text: string): void {
    try {
      field.onchange(text.trim() ? JSON.parse(text) : undefined);
      error = undefined;
    } catch (problem) {
      error = `This is not saved, as it is not valid JSON: ${(problem as SyntaxError).message}`;
    }
  }
</script>

<FieldFrame {field} {error}>
  {#snippet children(control)}
    <textarea
      {...control}
      class="{control.class} font-monospace"
      rows="3"
      spellcheck="false"
      value={JSON.stringify(field.value, null, 2) ?? ''}
      onchange={({ currentTarget }) => read(currentTarget.value)}></textarea>
  {/snippet}
</FieldFrame>
