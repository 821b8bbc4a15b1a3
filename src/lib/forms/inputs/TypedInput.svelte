<!-- @component An input for a number or an amount, which takes it as people type it. -->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import { meaningOf, unfinishedIn, type Notation } from '../unfinished';
  import ComboInput from './ComboInput.svelte';

  interface Props extends Omit<ComponentProps<typeof ComboInput>, 'text' | 'ontext'> {
    value: unknown;
    notation?: Notation;
    format?: (value: unknown) => string;
    onvalue: (value: unknown) => void;
  }

  const { value, notation = 'number', format = String, onvalue, ...attributes }: Props = $props();

  let typed = $state('');
  // What was typed stays on screen while it means the value, or "0." could never become "0.5".
  const text = $derived(
    meaningOf(notation, typed) === (value ?? undefined)
      ? typed
      : (unfinishedIn(value)?.text ?? (value == null ? '' : format(value)))
  );
</script>

<ComboInput
  {...attributes}
  {text}
  onfocusout={() => notation !== 'number' && (typed = '')}
  ontext={(next) => onvalue(meaningOf(notation, (typed = next)))}
/>
