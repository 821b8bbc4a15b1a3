<!-- @component One of a few values. That includes a yes or no that may also be left open. -->
<script lang="ts">
  import isEqual from 'fast-deep-equal';
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import { describeValue, inWords } from '../wording';

  const { field, onchange, actions }: FieldProps = $props();

  const { schema, value } = $derived(field);
  const choices = $derived.by(() => {
    const listed = schema.const === undefined ? (schema.enum ?? [true, false]) : [schema.const];
    const all = [
      ...(!field.isRequired && field.standard?.value === undefined ? [undefined] : []),
      ...(schema.isNullable && !listed.includes(null) ? [null] : []),
      ...listed
    ];
    // A value that is not allowed stays on screen, so that it is not changed unseen.
    return all.some((choice) => isEqual(choice, value)) ? all : [value, ...all];
  });

  function nameOf(choice: unknown): string {
    const label = schema['x-labels']?.[schema.enum?.indexOf(choice) ?? -1] ?? choice;
    if (typeof label === 'string') return label;
    if (choice == null && field.isRequired && !schema.isNullable) return 'Choose…';
    return typeof choice === 'number' ? String(choice) : inWords(describeValue(choice));
  }
</script>

<FieldFrame {field} {onchange} {actions} errorPaths={[field.path]}>
  {#snippet children(control)}
    <select
      {...control}
      class="form-select"
      bind:value={
        () => choices.findIndex((choice) => isEqual(choice, value)),
        (index) => onchange(choices[index])
      }
    >
      {#each choices as choice, index (index)}<option value={index}>{nameOf(choice)}</option>{/each}
    </select>
  {/snippet}
</FieldFrame>
