<script lang="ts">
  import type { Analysis } from '../analysis.svelte';
  import FieldSelect from './FieldSelect.svelte';

  const { analysis, isOfWells = false }: { analysis: Analysis; isOfWells?: boolean } = $props();

  const fields = $derived(
    analysis.loaded?.fields.filter(
      ({ origin, kind }) =>
        origin === 'layout' ||
        (!isOfWells && origin === 'table' && (kind === 'text' || kind === 'boolean'))
    ) ?? []
  );
</script>

{#if fields.length > 0}
  <FieldSelect
    label="Group by"
    {fields}
    none="Nothing"
    value={analysis.query.groupBy}
    onchoose={(name) => (analysis.settings.groupBy = name)}
  />
{/if}
