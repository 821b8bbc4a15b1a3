<script lang="ts">
  import { emptied, placeholderOf } from '../changes';
  import { getForm, type FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import ComboInput from '../inputs/ComboInput.svelte';
  import { offersFor } from '../offers';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    <ComboInput
      {...control}
      text={String(field.value ?? '')}
      placeholder={field.value === '' ? 'Empty text' : placeholderOf(field)}
      offers={offersFor(field.role, form.known)}
      ontext={(text) => onchange(text || emptied(field))}
    />
  {/snippet}
</FieldFrame>
