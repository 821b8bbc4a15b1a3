<script lang="ts">
  import { emptied, placeholderOf } from '../changes';
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import ComboInput from '../inputs/ComboInput.svelte';

  const { field, onchange, actions }: FieldProps = $props();

  // OME-Zarr, and so every task, writes a colour without its #.
  const digitsIn = (text: unknown): string | undefined =>
    /^\s*#?([0-9a-f]{6})\s*$/i.exec(String(text))?.[1];
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    <div class="slider-row">
      <ComboInput
        {...control}
        text={String(field.value ?? '')}
        placeholder={placeholderOf(field) || 'Automatic'}
        ontext={(text) => onchange(digitsIn(text) ?? (text || emptied(field)))}
      />
      <input
        type="color"
        class="swatch"
        aria-label="{field.title} picker"
        value="#{digitsIn(field.value) ?? 'FFFFFF'}"
        oninput={({ currentTarget }) => onchange(currentTarget.value.slice(1).toUpperCase())}
      />
    </div>
  {/snippet}
</FieldFrame>
