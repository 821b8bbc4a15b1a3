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

  /** A name that cannot be taken. The entry keeps its last one meanwhile. */
  let refused: { row: Row; text: string; reason: string } | undefined = $state.raw();

  const offers: Offer[] = $derived(
    resolve(shape.propertyNames ?? {}, form.root).enum?.map((name) => ({ value: String(name) })) ??
      offersFor(keyRoleOf(field.key), form.known)
  );

  function objectionTo(key: string): string | undefined {
    if (field.path === '' && form.reserved.includes(key))
      return `“${key}” is filled in when the step runs.`;
    const isTaken = Object.hasOwn({ ...shape.properties, ...(field.value as Values) }, key);
    return isTaken ? (key ? `“${key}” is already used.` : 'Give this entry a name.') : undefined;
  }

  function rename(row: Row, text: string): void {
    const [before, key] = [row.key, text.trim()];
    const reason = key === before ? undefined : objectionTo(key);
    refused = reason || key !== text ? { row, text, reason: reason ?? '' } : undefined;
    if (reason) return;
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
      {@const own = refused?.row === row ? refused : undefined}
      <div class="form-card">
        <div class="d-flex align-items-center gap-1">
          <ComboInput
            aria-label="Name of {noun} {index + 1}"
            aria-invalid={!!own?.reason}
            aria-describedby={own?.reason ? id : undefined}
            placeholder="Name"
            text={own?.text ?? key}
            {offers}
            ontext={(text) => rename(row, text)}
          />
          <IconButton icon="x-lg" label="Remove {key || noun}" onclick={() => remove(key)} />
        </div>
        {#if own?.reason}
          <p {id} class="field-error" role="alert">
            {own.reason}
            {key && `It is saved as “${key}”.`}
          </p>
        {/if}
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
