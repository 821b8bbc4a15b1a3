<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import SuggestingInput from './SuggestingInput.svelte';

  const field: FieldProps = $props();

  const digits = $derived(/^#?([0-9a-f]{6})$/i.exec(String(field.value))?.[1] ?? 'FFFFFF');
</script>

<FieldFrame {field}>
  {#snippet children(control)}
    <div class="slider-row">
      <SuggestingInput
        {...control}
        value={field.value}
        placeholder="Automatic"
        ontext={(text) => field.onchange(text?.trim())}
      />
      <input
        type="color"
        class="swatch"
        aria-label="{field.title} picker"
        value="#{digits}"
        oninput={({ currentTarget }) => field.onchange(currentTarget.value.slice(1).toUpperCase())}
      />
    </div>
  {/snippet}
</FieldFrame>
