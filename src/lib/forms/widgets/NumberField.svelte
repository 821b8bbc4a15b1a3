<script lang="ts">
  import { emptied, placeholderOf } from '../changes';
  import { getForm, type FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import TypedInput from '../inputs/TypedInput.svelte';
  import { offersFor } from '../offers';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();
  /** A wider range of whole numbers is a limit, and no scale to slide along. */
  const MOST_STEPS = 1000;

  const { type, 'x-unit': unit } = $derived(field.schema);
  const track = $derived.by(() => {
    const { minimum, maximum, exclusiveMinimum, exclusiveMaximum } = field.schema;
    const span = Number(maximum ?? exclusiveMaximum) - Number(minimum ?? exclusiveMinimum);
    const step = field.schema.multipleOf ?? (type === 'integer' ? 1 : span / 100);
    const [min, max] = [
      minimum ?? Number(exclusiveMinimum) + step,
      maximum ?? Number(exclusiveMaximum) - step
    ];
    return span > 0 && span / step <= MOST_STEPS ? { min, max, step } : undefined;
  });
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
      {#if track}
        <input
          type="range"
          aria-label="{field.title} slider"
          {...track}
          value={typeof position === 'number' ? position : track.min}
          oninput={({ currentTarget }) => onchange(currentTarget.valueAsNumber)}
        />
      {/if}
    </div>
  {/snippet}
</FieldFrame>
