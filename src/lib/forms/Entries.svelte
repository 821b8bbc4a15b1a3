<!-- @component The entries of a map, each with a name that can be typed. -->
<script lang="ts">
  import { tick } from 'svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { getForm, type FieldProps } from './context';
  import { blank } from './defaults';
  import { entryOf, otherKeysOf, shapeOf } from './fields';
  import FieldView from './FieldView.svelte';
  import ComboInput from './inputs/ComboInput.svelte';
  import { offersFor, type Offer } from './offers';
  import { keyRoleOf } from './roles';
  import { entriesOf, resolve, withValue, type Values } from './schema';
  import { nameIn, unusableKey } from './unfinished';

  const { field, onchange }: FieldProps = $props();

  interface Row {
    key: string;
  }

  const form = getForm();
  const id = $props.id();
  const shape = $derived(shapeOf(field, form.root));
  const noun = $derived(field.path ? 'entry' : 'setting');
  let list: HTMLElement;
  let addButton: HTMLElement;

  // A row outlives its name. JavaScript sorts keys that are numbers, which would move it mid-word.
  let kept: Row[] = [];
  const rows = $derived.by(() => {
    const keys = otherKeysOf(field, form.root);
    const added = keys
      .filter((key) => !kept.some((row) => row.key === key))
      .map((key) => ({ key }));
    return (kept = [...kept.filter(({ key }) => keys.includes(key)), ...added]);
  });

  /** Keeps spaces at either end on screen, though they are not saved. */
  let typed: { row: Row; text: string } | undefined = $state.raw();

  const offers: Offer[] = $derived(
    resolve(shape.propertyNames ?? {}, form.root).enum?.map((name) => ({ value: String(name) })) ??
      offersFor(keyRoleOf(field.key), form.known)
  );

  function objectionTo(name: string): string | undefined {
    if (field.path === '' && form.reserved.includes(name))
      return `“${name}” is filled in when the step runs.`;
    const isTaken = Object.hasOwn({ ...shape.properties, ...(field.value as Values) }, name);
    return isTaken && name ? `“${name}” is already used.` : undefined;
  }

  function keyFor(name: string, before: string): string {
    const isFree = (key: string): boolean =>
      key === before || !Object.hasOwn(field.value as Values, key);
    if (name === before || (isFree(name) && !objectionTo(name))) return name;
    for (let number = 1; ; number++)
      if (isFree(unusableKey(name, number))) return unusableKey(name, number);
  }

  function rename(row: Row, text: string): void {
    const [before, key] = [row.key, keyFor(text.trim(), row.key)];
    typed = { row, text };
    row.key = key;
    const entries = Object.entries(field.value as Values);
    onchange(
      Object.fromEntries(entries.map(([other, value]) => [other === before ? key : other, value]))
    );
  }

  async function add(): Promise<void> {
    if (!rows.some(({ key }) => key === ''))
      onchange(withValue(field.value, '', blank(entriesOf(shape) ?? {}, form.root) ?? null));
    await tick();
    list.children[rows.findIndex(({ key }) => key === '')]?.querySelector('input')?.focus();
  }

  function remove(key: string): void {
    onchange(withValue(field.value, key, undefined));
    addButton.focus();
  }
</script>

<div class="d-grid gap-2">
  <div class="rows" bind:this={list} hidden={rows.length === 0}>
    {#each rows.map((row) => ({ row, key: row.key })) as { row, key }, index (row)}
      {@const name = nameIn(key)}
      {@const objection = name
        ? key !== name && (objectionTo(name) ?? 'Type this name again.')
        : 'Give it a name.'}
      <div class="form-card">
        <div class="d-flex align-items-center gap-1">
          <ComboInput
            aria-label="Name of {noun} {index + 1}"
            aria-invalid={!!objection}
            aria-describedby={objection ? `${id}-${index}` : undefined}
            placeholder="Name"
            text={typed?.row === row && typed.text.trim() === name ? typed.text : name}
            {offers}
            ontext={(text) => rename(row, text)}
          />
          <IconButton icon="x-lg" label="Remove {name || noun}" onclick={() => remove(key)} />
        </div>
        {#if objection}<p id="{id}-{index}" class="field-error" role="alert">{objection}</p>{/if}
        <FieldView
          field={entryOf(field, form.root, key)}
          onchange={(value) => onchange(withValue(field.value, key, value ?? null))}
        />
      </div>
    {/each}
  </div>
  <button type="button" class="btn btn-quiet btn-sm me-auto" bind:this={addButton} onclick={add}>
    <i class="bi bi-plus-lg" aria-hidden="true"></i> Add {noun}
  </button>
</div>

<style>
  .rows {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
  }
</style>
