<!-- @component A channel, chosen by exactly one of its name, wavelength id or position. -->
<script lang="ts">
  import { getForm, pathTo, type FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import { isValues, titleOf, withValue } from '../schema';
  import NumberInput from './NumberInput.svelte';
  import SuggestingInput from './SuggestingInput.svelte';

  const field: FieldProps = $props();

  const form = getForm();
  let preferred = $state('label');
  const values = $derived(isValues(field.value) ? field.value : {});
  const way = $derived(Object.keys(values).find((key) => values[key] != null) ?? preferred);
  const offers = $derived(
    way === 'label' ? form.suggestions.channelNames : form.suggestions.wavelengthIds
  );

  const choose = (value: unknown): void => {
    preferred = way;
    field.onchange(withValue({}, way, value));
  };

  function changeWay(next: string): void {
    preferred = next;
    field.onchange({});
  }
</script>

<FieldFrame {field} error={form.errorAt(pathTo(field.path, way))}>
  {#snippet children(control)}
    <div class="d-flex gap-2">
      <select class="form-select w-auto" aria-label="Choose by" bind:value={() => way, changeWay}>
        {#each Object.entries(field.schema.properties ?? {}) as [key, schema] (key)}
          <option value={key}>{titleOf(schema, key)}</option>
        {/each}
      </select>
      {#if way === 'index'}
        <NumberInput {...control} value={values.index} onnumber={choose} />
      {:else}
        <SuggestingInput {...control} value={values[way]} {offers} ontext={choose} />
      {/if}
    </div>
  {/snippet}
</FieldFrame>
