<!-- @component Gives a number, undefined when empty, or the text itself when it is no number, so that a draft is kept. -->
<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { parseNumber } from '$lib/ui/parse-number';

  interface Props extends Omit<HTMLInputAttributes, 'value'> {
    value: unknown;
    onnumber: (value: number | string | undefined) => void;
  }

  const { value, onnumber, ...attributes }: Props = $props();

  let typed = $state('');

  function meaningOf(text: string): number | string | undefined {
    if (text.trim() === '') return undefined;
    const parsed = parseNumber(text);
    return typeof parsed === 'number' ? parsed : text;
  }
</script>

<!-- What was typed stays on screen while it means the value, or "0." could never become "0.5". -->
<input
  {...attributes}
  inputmode="decimal"
  autocomplete="off"
  bind:value={
    () => (meaningOf(typed) === value ? typed : String(value ?? '')),
    (text) => onnumber(meaningOf((typed = text)))
  }
/>
