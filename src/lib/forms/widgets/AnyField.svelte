<!-- @component A value of which the schema says nothing, so the user chooses its kind. -->
<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import ComboInput from '../inputs/ComboInput.svelte';
  import JsonInput from '../inputs/JsonInput.svelte';
  import TypedInput from '../inputs/TypedInput.svelte';
  import { meaningOf, unfinishedIn } from '../unfinished';

  const { field, onchange, actions }: FieldProps = $props();

  const KINDS = { string: 'Text', number: 'Number', boolean: 'On or off', JSON: 'JSON' };
  type Kind = keyof typeof KINDS;

  const { value } = $derived(field);
  const ownKind = $derived(
    (unfinishedIn(value)?.notation ?? ((typeof value) in KINDS ? typeof value : 'JSON')) as Kind
  );
  let chosen: Kind | undefined = $state();
  // JSON can spell every kind, and an empty value has none.
  const kind = $derived(
    value == null ? (chosen ?? 'string') : chosen === 'JSON' ? chosen : ownKind
  );

  function edit(next: unknown): void {
    chosen = kind;
    onchange(next);
  }

  function convert(next: Kind): void {
    const text =
      unfinishedIn(value)?.text ??
      (typeof value === 'object' ? JSON.stringify(value) : String(value));
    chosen = next;
    if (next === 'boolean') onchange(/^true$/i.test(text));
    else if (value != null && next !== 'JSON')
      onchange(next === 'string' ? text : meaningOf(next, text));
  }
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    {@const placeholder = value === null ? 'None' : ''}
    <div class="d-flex align-items-start gap-2">
      <select
        class="form-select w-auto"
        aria-label="Kind of {field.title}"
        bind:value={() => kind, convert}
      >
        {#each Object.entries(KINDS) as [key, title] (key)}<option value={key}>
            {title}
          </option>{/each}
      </select>
      {#if kind === 'string'}
        <ComboInput
          {...control}
          {placeholder}
          text={String(value ?? '')}
          ontext={(text) => edit(text || undefined)}
        />
      {:else if kind === 'number'}
        <TypedInput {...control} {placeholder} {value} onvalue={edit} />
      {:else if kind === 'boolean'}
        <span class="form-check form-switch my-auto">
          <input
            {...control}
            type="checkbox"
            role="switch"
            class="form-check-input"
            bind:checked={() => value === true, edit}
          />
        </span>
      {:else}
        <JsonInput {...control} {value} onvalue={edit} />
      {/if}
    </div>
  {/snippet}
</FieldFrame>
