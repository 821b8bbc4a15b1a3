<!-- @component The fields of an object, with the advanced ones folded away. -->
<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import { getForm, pathTo } from './context';
  import { isValues, resolve, titleOf, withValue, type Schema, type Values } from './schema';
  import { widgetFor } from './widgets';

  interface Props {
    schema: Schema;
    path: string;
    value: unknown;
    onchange: (values: Values) => void;
  }

  const { schema, path, value, onchange }: Props = $props();

  const form = getForm();
  const values = $derived(isValues(value) ? value : {});
  const fields = $derived(
    Object.entries(schema.properties ?? {}).map(([key, property]) => ({
      key,
      schema: resolve(property, form.root)
    }))
  );
  const advanced = $derived(fields.filter((field) => field.schema['x-advanced']));
  const unknown = $derived(
    Object.keys(values).filter((key) => !fields.some((field) => field.key === key))
  );

  let isUnfolded = $state(false);
  $effect(() => {
    if (advanced.some(({ key }) => form.errorAt(pathTo(path, key)))) isUnfolded = true;
  });
</script>

{#snippet list(shown: typeof fields)}
  {#each shown as field (field.key)}
    {@const Widget = widgetFor(field.schema)}
    <Widget
      schema={field.schema}
      path={pathTo(path, field.key)}
      title={titleOf(field.schema, field.key)}
      isRequired={!!schema.required?.includes(field.key)}
      value={values[field.key]}
      onchange={(member) => onchange(withValue(values, field.key, member))}
    />
  {/each}
{/snippet}

<div class="fields" class:nested={path}>
  {@render list(fields.filter((field) => !advanced.includes(field)))}
  {#each unknown as key (key)}
    <div class="notice notice-warning align-items-center">
      <span class="flex-fill">
        Not a setting of this task: {key} = {JSON.stringify(values[key])}
      </span>
      <IconButton
        icon="x-lg"
        label="Remove {key}"
        onclick={() => onchange(withValue(values, key, undefined))}
      />
    </div>
  {/each}
  {#if advanced.length > 0}
    <details bind:open={isUnfolded}>
      <summary class="muted">Advanced</summary>
      <div class="fields mt-3">{@render list(advanced)}</div>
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
    gap: var(--space-2);
  }
  details {
    padding-top: var(--space-3);
    border-top: 1px solid var(--line);
  }
  summary {
    font-weight: 550;
  }
</style>
