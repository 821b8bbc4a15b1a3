<script lang="ts">
  import { getForm, type FieldProps } from '../context';
  import { withDefaults } from '../defaults';
  import FieldFrame from '../FieldFrame.svelte';
  import Properties from '../Properties.svelte';

  const field: FieldProps = $props();

  const form = getForm();
  const isPresent = $derived(field.isRequired || field.value != null);

  const toggle = (on: boolean): void =>
    field.onchange(on ? withDefaults(field.schema, form.root, undefined) : undefined);
</script>

<FieldFrame {field} isGroup>
  {#if !field.isRequired}
    <label class="form-check form-switch m-0">
      <input
        type="checkbox"
        role="switch"
        class="form-check-input"
        bind:checked={() => isPresent, toggle}
      />
      Use {field.title}
    </label>
  {/if}
  {#if isPresent}
    <div class="inset">
      <Properties
        schema={field.schema}
        path={field.path}
        value={field.value}
        onchange={field.onchange}
      />
    </div>
  {/if}
</FieldFrame>

<style>
  .inset {
    padding: var(--space-3);
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--page);
  }
</style>
