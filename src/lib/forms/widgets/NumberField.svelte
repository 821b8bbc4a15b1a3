<script lang="ts">
  import { emptied, placeholderOf } from '../changes';
  import { getForm, type FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import TypedInput from '../inputs/TypedInput.svelte';
  import { offersFor } from '../offers';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();
  const { type, minimum, maximum, 'x-unit': unit } = $derived(field.schema);
  const position = $derived(field.value ?? field.schema.default);
  const offers = $derived(
    offersFor(field.role, form.known).filter(({ value }) => /^\d+$/.test(value))
  );
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    <div class="slider-row">
      <div class="form-number">
        <TypedInput
          {...control}
          inputmode="decimal"
          value={field.value}
          placeholder={placeholderOf(field)}
          {offers}
          onvalue={(value) => onchange(value ?? emptied(field))}
        />
      </div>
      {#if unit}<span class="muted">{unit}</span>{/if}
      {#if type === 'number' && minimum !== undefined && maximum !== undefined}
        <input
          type="range"
          aria-label="{field.title} slider"
          min={minimum}
          max={maximum}
          step={(maximum - minimum) / 100}
          value={typeof position === 'number' ? position : minimum}
          oninput={({ currentTarget }) => onchange(currentTarget.valueAsNumber)}
        />
      {/if}
    </div>
  {/snippet}
</FieldFrame>
