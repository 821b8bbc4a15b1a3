<script lang="ts">
  import { tick } from 'svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { canBeOff, switchedOff } from '../changes';
  import { getForm, type FieldProps } from '../context';
  import { blank } from '../defaults';
  import FieldFrame from '../FieldFrame.svelte';
  import { itemsOf, nounOf } from '../fields';
  import FieldView from '../FieldView.svelte';
  import { itemAt } from '../schema';

  const { field, onchange, actions: outer }: FieldProps = $props();

  const form = getForm();
  const items = $derived(itemsOf(field, form.root));
  const values = $derived(items.map(({ value }) => value));
  const noun = $derived(nounOf(field, form.root).toLowerCase());
  let list: HTMLElement | undefined = $state();

  async function change(next: unknown[], focused: number, selector: string): Promise<void> {
    // To many tasks an empty list means "none of them", and no list means "all".
    onchange(
      next.length === 0 && canBeOff(field) && !Array.isArray(field.standard?.value)
        ? switchedOff(field)
        : next
    );
    await tick();
    const inside = list?.children[focused]?.querySelector<HTMLElement>(selector);
    (inside ?? (list?.lastElementChild as HTMLElement | undefined))?.focus();
  }

  const add = (): Promise<void> =>
    change(
      [...values, blank(itemAt(field.schema, items.length), form.root) ?? null],
      items.length,
      'input, select, textarea'
    );

  const move = (index: number, by: number): Promise<void> =>
    change(
      values.toSpliced(index, 1).toSpliced(index + by, 0, values[index]),
      index + by,
      `[data-by="${by}"]`
    );
</script>

<FieldFrame {field} {onchange} actions={outer} isGroup errorPaths={[field.path]}>
  {#snippet inside()}
    <div class="items" bind:this={list}>
      {#each items as item, index (index)}
        {@const name = `${noun} ${index + 1}`}
        <FieldView field={item} onchange={(value) => onchange(values.with(index, value ?? null))}>
          {#snippet actions()}
            {#if items.length > 1}
              <IconButton
                icon="arrow-up"
                label="Move {name} up"
                data-by="-1"
                disabled={index === 0}
                onclick={() => move(index, -1)}
              />
              <IconButton
                icon="arrow-down"
                label="Move {name} down"
                data-by="1"
                disabled={index === items.length - 1}
                onclick={() => move(index, 1)}
              />
            {/if}
            {#if items.length > (field.schema.minItems ?? 0) || canBeOff(field)}
              <IconButton
                icon="x-lg"
                label="Remove {name}"
                onclick={() => change(values.toSpliced(index, 1), -1, '')}
              />
            {/if}
          {/snippet}
        </FieldView>
      {/each}
      {#if items.length < (field.schema.maxItems ?? Infinity)}
        <button type="button" class="btn btn-quiet btn-sm me-auto" onclick={add}>
          <i class="bi bi-plus-lg" aria-hidden="true"></i> Add {noun}
        </button>
      {/if}
    </div>
  {/snippet}
</FieldFrame>

<style>
  .items {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
    margin-top: var(--space-1);
  }
</style>
