<!-- @component Something to convert: its path, what was found there, and its other settings. -->
<script lang="ts">
  import { sourceQueryOf, watchSources } from '$lib/ui/source-watch.svelte';
  import SourceCard from '$lib/ui/SourceCard.svelte';
  import type { FieldProps } from '../context';
  import GroupFrame from '../GroupFrame.svelte';
  import Properties from '../Properties.svelte';

  const { field, onchange, actions }: FieldProps = $props();

  const query = $derived(sourceQueryOf(field.value));
  const found = watchSources(() => (query ? [query] : []));
</script>

<GroupFrame {field} {onchange} {actions}>
  <Properties {field} {onchange}>
    {#if query}<SourceCard answer={found.answers?.[0]} />{/if}
  </Properties>
</GroupFrame>
