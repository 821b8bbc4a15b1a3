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

  // An item's widget remembers things, such as a union's other kinds, so it must move with the item.
  let identities: symbol[] = [];
  const identified = $derived.by(() => {
    identities = items.map((_, index) => identities[index] ?? Symbol());
    return items.map((item, index) => ({ item, identity: identities[index] }));
  });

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

  function move(index: number, by: number): Promise<void> {
    const moved = <T,>(all: T[]): T[] =>
      all.toSpliced(index, 1).toSpliced(index + by, 0, all[index]);
    identities = moved(identities);
    return change(moved(values), index + by, `[data-by="${by}"]`);
  }

  function remove(index: number): Promise<void> {
    identities = identities.toSpliced(index, 1);
    return change(values.toSpliced(index, 1), -1, '');
  }
</script>

<FieldFrame {field} {onchange} actions={outer} isGroup errorPaths={[field.path]}>
  {#snippet inside()}
    <div class="items" bind:this={list}>
      {#each identified as { item, identity }, index (identity)}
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
              <IconButton icon="x-lg" label="Remove {name}" onclick={() => remove(index)} />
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
