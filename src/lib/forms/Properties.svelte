<!-- @component The members of an object: declared ones, added ones, and advanced ones folded away. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { isChanged } from './changes';
  import { getForm, type FieldProps } from './context';
  import Entries from './Entries.svelte';
  import { isWithin, otherKeysOf, pathTo, propertiesOf, shapeOf, type Field } from './fields';
  import FieldView from './FieldView.svelte';
  import { entriesOf, memberOf, withValue } from './schema';
  import { holdsMatch } from './search';
  import { describeValue } from './wording';

  /** `omitted` names the properties that another control shows. `children` go above the advanced ones. */
  const {
    field: parent,
    onchange,
    omitted = [],
    children
  }: FieldProps & { omitted?: string[]; children?: Snippet } = $props();

  const form = getForm();
  const fields = $derived(
    propertiesOf(parent, form.root).filter(
      ({ key, path, schema }) =>
        !omitted.includes(key) && (form.isFound(path) || holdsMatch(form.query, schema, form.root))
    )
  );
  // A fold that hid everything, or lay inside another, would only add a click.
  const advanced = $derived(
    fields.some((field) => !field.isAdvanced) ? fields.filter((field) => field.isAdvanced) : []
  );
  const changedCount = $derived(advanced.filter((field) => isChanged(field, form.root)).length);

  let isUnfolded = $state(false);
  const needsUnfolding = $derived(
    form.query !== '' ||
      advanced.some(
        ({ path }) =>
          form.errorsWithin(path).length > 0 ||
          form.remarks.some((each) => isWithin(each.path, path))
      )
  );
  $effect(() => {
    if (needsUnfolding) isUnfolded = true;
  });
</script>

{#snippet list(shown: Field[])}
  {#each shown as field (field.key)}
    <FieldView
      {field}
      onchange={(member) => onchange(withValue(parent.value, field.key, member))}
    />
  {/each}
{/snippet}

<div class="fields" class:nested={parent.path}>
  {#if !entriesOf(shapeOf(parent, form.root))}
    {#each otherKeysOf(parent, form.root) as key (key)}
      {@const errors = form.errorsWithin(pathTo(parent.path, key))}
      <div class="notice notice-{errors.length > 0 ? 'error' : 'warning'}" role="status">
        <span class="flex-fill">
          <code>{key}</code> = {describeValue(memberOf(parent.value, key))}<br />{errors
            .map(([, message]) => message)
            .join(' ') || 'This task does not describe this setting, and may ignore it.'}
        </span>
        <IconButton
          icon="x-lg"
          label="Remove {key}"
          onclick={() => onchange(withValue(parent.value, key, undefined))}
        />
      </div>
    {/each}
  {/if}
  {@render list(fields.filter((field) => !advanced.includes(field)))}
  {#if entriesOf(shapeOf(parent, form.root))}<Entries field={parent} {onchange} />{/if}
  {@render children?.()}
  {#if advanced.length > 0}
    <details bind:open={isUnfolded}>
      <summary class="muted">
        Advanced{changedCount > 0 ? ` · ${changedCount} changed` : ''}
      </summary>
      {#if isUnfolded}<div class="fields mt-3">{@render list(advanced)}</div>{/if}
    </details>
  {/if}
</div>

<style>
  .fields {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-4);
  }
  .nested {
    gap: var(--space-3);
  }
  details {
    padding-top: var(--space-3);
    border-top: 1px solid var(--line);
  }
  summary {
    font-weight: 550;
  }
</style>
