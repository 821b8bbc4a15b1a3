<!-- @component One of several kinds of object, chosen by its tag. -->
<script lang="ts">
  import { canBeOff, switchedOff } from '../changes';
  import { getForm, type FieldProps } from '../context';
  import { withDefaults } from '../defaults';
  import FieldFrame from '../FieldFrame.svelte';
  import Properties from '../Properties.svelte';
  import { branchesOf, memberOf } from '../schema';
  import { describeValue } from '../wording';

  const { field, onchange, actions }: FieldProps = $props();

  const form = getForm();
  const tagKey = $derived(field.schema.discriminator?.propertyName ?? '');
  const tag = $derived(memberOf(field.value, tagKey));
  const branches = $derived(branchesOf(field.schema, form.root) ?? []);
  const chosen = $derived(branches.findIndex((branch) => branch.tag === tag));
  const hasMembers = $derived(
    Object.keys({ ...branches[chosen]?.schema.properties, ...(field.value as object) }).some(
      (key) => key !== tagKey
    )
  );
  /** By kind, so that looking at another kind loses nothing. */
  const setAside: unknown[] = [];

  function choose(index: number): void {
    if (chosen >= 0) setAside[chosen] = field.value;
    if (index < 0) return onchange(switchedOff(field));
    onchange(
      setAside[index] ?? withDefaults(field.schema, form.root, { [tagKey]: branches[index].tag })
    );
  }
</script>

<FieldFrame {field} {onchange} {actions} errorPaths={[field.path]}>
  {#snippet children(control)}
    <select {...control} class="form-select" bind:value={() => chosen, choose}>
      {#if tag !== undefined && chosen < 0}
        <option value={-1}>{describeValue(tag)}</option>
      {:else if chosen < 0 || canBeOff(field)}
        <option value={-1}>{canBeOff(field) ? 'Not used' : 'Choose…'}</option>
      {/if}
      {#each branches as branch, index (index)}<option value={index}>{branch.tag}</option>{/each}
    </select>
  {/snippet}
  {#snippet inside()}
    {#if hasMembers}
      {#key tag}<div class="form-inset"><Properties {field} {onchange} /></div>{/key}
    {/if}
  {/snippet}
</FieldFrame>
