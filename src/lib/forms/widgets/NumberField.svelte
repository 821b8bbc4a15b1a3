<script lang="ts">
  import { parseNumber } from '$lib/ui/parse-number';
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import NumberInput from './NumberInput.svelte';

  const field: FieldProps = $props();

  const { type, minimum, maximum, 'x-unit': unit } = $derived(field.schema);
  const position = $derived(parseNumber(String(field.value ?? field.schema.default)));
</script>

<FieldFrame {field}>
  {#snippet children(control)}
    <div class="slider-row">
      <NumberInput
        {...control}
        style="flex: 0 0 96px"
        value={field.value}
        placeholder={String(field.schema.default ?? '')}
        onnumber={field.onchange}
      />
      {#if unit}<span class="muted">{unit}</span>{/if}
      {#if type === 'number' && minimum !== undefined && maximum !== undefined}
        <input
          type="range"
          aria-label="{field.title} slider"
          min={minimum}
          max={maximum}
          step={(maximum - minimum) / 100}
          value={typeof position === 'number' ? position : minimum}
          oninput={({ currentTarget }) => field.onchange(currentTarget.valueAsNumber)}
        />
      {/if}
    </div>
  {/snippet}
</FieldFrame>
