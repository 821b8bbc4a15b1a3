<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';

  const { field, onchange, actions }: FieldProps = $props();

  const isOn = $derived((field.value ?? field.schema.default) === true);
  // A switch with no default says nothing while it is off.
  const toggle = (on: boolean): void =>
    onchange(on || (field.schema.default === undefined ? undefined : false));
</script>

<FieldFrame {field} {onchange} {actions}>
  {#snippet children(control)}
    <div class="form-check form-switch m-0">
      <input
        {...control}
        type="checkbox"
        role="switch"
        class="form-check-input"
        bind:checked={() => isOn, toggle}
      />
      <span class="muted" aria-hidden="true">{isOn ? 'On' : 'Off'}</span>
    </div>
  {/snippet}
</FieldFrame>
