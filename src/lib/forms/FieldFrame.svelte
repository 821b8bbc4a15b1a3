<!-- @component A field's label, description and error, around a control that gets the attributes linking them. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { getForm, type FieldProps } from './context';

  interface Control {
    id: string;
    class: string;
    'aria-invalid': boolean;
    'aria-required': boolean;
    'aria-describedby': string;
  }

  interface Props {
    field: FieldProps;
    /** It holds several controls, so the title names a group. */
    isGroup?: boolean;
    /** Takes the place of the schema's verdict. */
    error?: string;
    children: Snippet<[Control]>;
  }

  const { field, isGroup = false, error: ownError, children }: Props = $props();

  const id = $props.id();
  const form = getForm();
  const error = $derived(ownError ?? form.errorAt(field.path));
  const { description } = $derived(field.schema);
</script>

<div
  class="field"
  role={isGroup ? 'group' : undefined}
  aria-labelledby={isGroup ? `${id}-title` : undefined}
>
  <div class="heading">
    <svelte:element
      this={isGroup ? 'span' : 'label'}
      id="{id}-title"
      for={isGroup ? undefined : id}
    >
      {field.title}
    </svelte:element>
    {#if field.isRequired && !isGroup}<span class="muted small fw-normal">Required</span>{/if}
  </div>
  {@render children({
    id,
    class: error ? 'form-control is-invalid' : 'form-control',
    'aria-invalid': !!error,
    'aria-required': field.isRequired,
    'aria-describedby': `${id}-notes`
  })}
  <div id="{id}-notes" class:above={isGroup && !error}>
    {#if error}<p class="field-error" role="alert">{error}</p>{/if}
    {#if description}<p class="muted small m-0">{description}</p>{/if}
  </div>
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-1);
  }
  .heading {
    display: flex;
    order: -2;
    align-items: baseline;
    justify-content: space-between;
    font-weight: 560;
  }
  .above {
    order: -1;
  }
  div:not(:has(p))[id] {
    display: none;
  }
</style>
