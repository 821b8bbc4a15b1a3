<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';

  const field: FieldProps = $props();

  const choices = $derived(field.schema.enum ?? []);
  const chosen = $derived(choices.indexOf(field.value));
  const mayBeUnset = $derived(!field.isRequired && field.schema.default == null);
</script>

<FieldFrame {field}>
  {#snippet children(control)}
    <select
      {...control}
      class={control.class.replace('form-control', 'form-select')}
      bind:value={() => chosen, (index) => field.onchange(choices[index])}
    >
      {#if chosen < 0 || mayBeUnset}<option value={-1}>Not set</option>{/if}
      {#each choices as choice, index (index)}<option value={index}>{choice}</option>{/each}
    </select>
  {/snippet}
</FieldFrame>
