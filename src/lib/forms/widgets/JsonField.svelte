<script lang="ts">
  import type { FieldProps } from '../context';
  import FieldFrame from '../FieldFrame.svelte';
  import JsonInput from '../inputs/JsonInput.svelte';

  const props: FieldProps = $props();
</script>

<FieldFrame {...props}>
  {#snippet children(control)}
    <JsonInput {...control} value={props.field.value} onvalue={props.onchange} />
  {/snippet}
</FieldFrame>
