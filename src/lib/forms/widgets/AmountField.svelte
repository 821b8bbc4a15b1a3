<!-- @component An amount of memory, or a time limit. -->
<script lang="ts">
  import { formatMemory } from '../amounts';
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import TypedInput from '../inputs/TypedInput.svelte';

  const { field, onchange, actions }: FieldProps = $props();

  const isMemory = $derived(field.role === 'memory');
  const format = (value: unknown): string => (isMemory ? formatMemory(value) : String(value));
  const describe = (value: unknown): string =>
    value === undefined ? 'not set' : `${format(value)}${isMemory ? ' GB' : ''}`;
</script>

<FieldFrame {field} {onchange} {actions} {describe}>
  {#snippet children(control)}
    <div class="slider-row">
      <div class="form-number">
        <TypedInput
          {...control}
          notation={isMemory ? 'memory' : 'duration'}
          value={field.value}
          placeholder={field.schema.default === undefined ? '' : format(field.schema.default)}
          {format}
          onvalue={onchange}
        />
      </div>
      {#if isMemory}<span class="muted">GB</span>{/if}
    </div>
  {/snippet}
</FieldFrame>
