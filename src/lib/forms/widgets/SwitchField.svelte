<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';

  const field: FieldProps = $props();
</script>

<FieldFrame {field}>
  {#snippet children(control)}
    <div class="form-check form-switch m-0">
      <input
        {...control}
        type="checkbox"
        role="switch"
        class="form-check-input"
        bind:checked={() => field.value === true, field.onchange}
      />
      <span class="muted" aria-hidden="true">{field.value === true ? 'On' : 'Off'}</span>
    </div>
  {/snippet}
</FieldFrame>
