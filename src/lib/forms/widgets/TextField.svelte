<script lang="ts">
  import { emptied, placeholderOf } from '../changes';
  import { getForm, type FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import ComboInput from '../inputs/ComboInput.svelte';
  import { offersFor } from '../offers';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();

  /** Nobody can see a space at the end of a label's or a table's name. In free text it may be meant. */
  function trimName(): void {
    const text = String(field.value ?? '');
    if (field.role && text !== text.trim()) onchange(text.trim() || emptied(field));
  }
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    <ComboInput
      {...control}
      text={String(field.value ?? '')}
      placeholder={field.value === '' ? 'Empty text' : placeholderOf(field)}
      offers={offersFor(field.role, form.known)}
      onfocusout={trimName}
      ontext={(text) => onchange(text || emptied(field))}
    />
  {/snippet}
</FieldFrame>
