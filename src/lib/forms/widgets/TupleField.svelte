<script lang="ts">
  import { getForm, type FieldProps } from '../context';
  import { itemsOf } from '../fields';
  import FieldView from '../FieldView.svelte';
  import GroupFrame from '../GroupFrame.svelte';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();
  const places = $derived(itemsOf(field, form.root));
</script>

<GroupFrame {field} {onchange} {actions}>
  <div
    class:numbers={places.every(
      ({ schema }) => schema.type === 'number' || schema.type === 'integer'
    )}
  >
    {#each places as place, index (index)}
      <FieldView
        field={place}
        onchange={(value) => onchange((field.value as unknown[]).with(index, value ?? null))}
      />
    {/each}
  </div>
</GroupFrame>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
  }
  .numbers {
    grid-template-columns: repeat(auto-fit, minmax(76px, 1fr));
  }
</style>
