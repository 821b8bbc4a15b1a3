<script lang="ts">
  import { getForm, type FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import SuggestingInput from './SuggestingInput.svelte';

  const field: FieldProps = $props();

  const form = getForm();
  const offers: Record<string, string[]> = $derived({
    label: form.suggestions.labels,
    wavelength: form.suggestions.wavelengthIds
  });
</script>

<FieldFrame {field}>
  {#snippet children(control)}
    <SuggestingInput
      {...control}
      value={field.value}
      placeholder={String(field.schema.default ?? '')}
      offers={offers[field.schema['x-widget'] ?? '']}
      ontext={field.onchange}
    />
  {/snippet}
</FieldFrame>
