<script lang="ts">
  import IconButton from '$lib/ui/IconButton.svelte';
  import { getForm, pathTo, type FieldProps } from '../context';
  import { withDefaults } from '../defaults';
  import FieldFrame from '../FieldFrame.svelte';
  import { itemsOf, resolve, titleOf } from '../schema';
  import { widgetFor } from '.';

  const field: FieldProps = $props();

  const form = getForm();
  const schema = $derived(resolve(itemsOf(field.schema) ?? {}, form.root));
  const Widget = $derived(widgetFor(schema));
  const noun = $derived(titleOf(schema, 'item'));
  const items: unknown[] = $derived(Array.isArray(field.value) ? field.value : []);

  const add = (): void =>
    field.onchange([...items, withDefaults(schema, form.root, undefined) ?? null]);
</script>

<FieldFrame {field} isGroup>
  {#each items as item, index (index)}
    <div class="item">
      <Widget
        {schema}
        path={pathTo(field.path, index)}
        title="{noun} {index + 1}"
        isRequired
        value={item}
        onchange={(value) => field.onchange(items.with(index, value ?? null))}
      />
      {#if items.length > (field.schema.minItems ?? 0)}
        <div class="remove">
          <IconButton
            icon="x-lg"
            label="Remove {noun.toLowerCase()} {index + 1}"
            onclick={() => field.onchange(items.toSpliced(index, 1))}
          />
        </div>
      {/if}
    </div>
  {/each}
  {#if items.length < (field.schema.maxItems ?? Infinity)}
    <button type="button" class="btn btn-quiet btn-sm me-auto mt-1" onclick={add}>
      <i class="bi bi-plus-lg" aria-hidden="true"></i> Add {noun.toLowerCase()}
    </button>
  {/if}
</FieldFrame>

<style>
  .item {
    position: relative;
    margin-top: var(--space-2);
  }
  /* An item's title is quieter than its list's, and leaves room for the button. */
  .item > :global(.field > .heading) {
    padding-right: 32px;
    color: var(--muted);
    font-size: var(--text-small);
  }
  .remove {
    position: absolute;
    top: -7px;
    right: 0;
  }
</style>
