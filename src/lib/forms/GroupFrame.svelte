<!-- @component The frame of an object, a map or a tuple, with a switch if it may be left out. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { canBeOff, switchedOff } from './changes';
  import { getForm, type FieldProps } from './context';
  import { blank } from './defaults';
  import FieldFrame from './FieldFrame.svelte';

  const {
    field,
    onchange,
    actions: outer,
    children
  }: FieldProps & { children: Snippet } = $props();

  const form = getForm();
  const isOn = $derived(field.value != null);
  // A map's entries have cards of their own.
  const isInset = $derived(!!field.schema.properties || Array.isArray(field.value));
  /** Switching off and on again loses nothing. */
  let setAside: unknown;

  function toggle(on: boolean): void {
    if (!on) setAside = field.value;
    onchange(on ? (setAside ?? blank(field.schema, form.root)) : switchedOff(field));
  }
</script>

<FieldFrame {field} {onchange} isGroup errorPaths={[field.path]}>
  {#snippet actions()}
    {#if canBeOff(field) || !isOn}
      <span class="form-check form-switch m-0">
        <input
          type="checkbox"
          role="switch"
          class="form-check-input"
          aria-label="Use {field.title}"
          bind:checked={() => isOn, toggle}
        />
      </span>
    {/if}
    {@render outer?.()}
  {/snippet}
  {#snippet inside()}
    {#if isOn}<div class:form-inset={isInset}>{@render children()}</div>{/if}
  {/snippet}
</FieldFrame>
