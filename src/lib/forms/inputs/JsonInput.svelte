<script lang="ts">
  import isEqual from 'fast-deep-equal';
  import type { HTMLTextareaAttributes } from 'svelte/elements';
  import { meaningOf, unfinishedIn } from '../unfinished';

  interface Props extends Omit<HTMLTextareaAttributes, 'value'> {
    value: unknown;
    maxRows?: number;
    onvalue: (value: unknown) => void;
  }

  const { value, maxRows = 12, onvalue, ...attributes }: Props = $props();

  let typed: string | undefined = $state();
  // In a list or a map, an emptied value comes back as null.
  const text = $derived(
    typed !== undefined && isEqual(meaningOf('JSON', typed) ?? null, value ?? null)
      ? typed
      : (unfinishedIn(value)?.text ?? JSON.stringify(value, null, 2) ?? '')
  );
</script>

<textarea
  {...attributes}
  class="form-control font-monospace"
  rows={Math.min(maxRows, Math.max(2, text.split('\n').length))}
  spellcheck="false"
  placeholder="JSON"
  bind:value={() => text, (next) => onvalue(meaningOf('JSON', (typed = next)))}></textarea>
