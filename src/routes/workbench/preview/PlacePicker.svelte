<!-- @component The well, field, round and time point of a preview. -->
<script lang="ts">
  import type { Place, PreviewInput, Setting } from '$lib/contract/rehearsal';
  import { fieldName } from './wording';

  const {
    setting,
    input,
    onchange
  }: { setting: Setting; input: PreviewInput | undefined; onchange: (change: Place) => void } =
    $props();
</script>

{#snippet choice(label: string, names: string[], chosen: number, change: (index: number) => Place)}
  {#if names.length > 1}
    <select
      class="form-select form-select-sm"
      aria-label={label}
      value={chosen}
      onchange={({ currentTarget }) => onchange(change(currentTarget.selectedIndex))}
    >
      {#each names as name, i (i)}<option value={i}>{name}</option>{/each}
    </select>
  {/if}
{/snippet}

{@render choice(
  `${setting.isWell ? 'Well' : 'Image'} to preview`,
  setting.names,
  setting.names.indexOf(setting.name),
  (i) => ({ name: setting.names[i] })
)}
{@render choice(
  'Field to preview',
  setting.fields.map((field) => fieldName(field, setting)),
  setting.fields.indexOf(setting.field),
  (i) => ({ field: setting.fields[i] })
)}
{@render choice('Round to preview', input?.rounds ?? [], input?.round ?? 0, (round) => ({ round }))}
{@render choice(
  'Time point to preview',
  Array.from({ length: setting.timePoints }, (_, t) => `Time ${t + 1}`),
  setting.t,
  (t) => ({ t })
)}

<style>
  select {
    width: auto;
    min-width: 0;
    text-overflow: ellipsis;
  }
</style>
