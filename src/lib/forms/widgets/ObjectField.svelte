<script lang="ts">
  import type { FieldProps } from '../context';
  import GroupFrame from '../GroupFrame.svelte';
  import Properties from '../Properties.svelte';

  const { field, onchange, actions }: FieldProps = $props();
</script>

<GroupFrame {field} {onchange} {actions}>
  <Properties {field} {onchange} />
</GroupFrame>
