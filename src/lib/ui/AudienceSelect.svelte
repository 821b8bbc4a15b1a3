<!-- @component Chooses the group that may use a package or a template. Null means its author alone. -->
<script lang="ts">
  import { EVERYONE, type NamedGroup } from '$lib/contract/rights';

  interface Props {
    label: string;
    groups: NamedGroup[];
    value: number | null;
    alone?: string;
    onchange: (value: number | null) => void;
  }

  const { label, groups, value, alone = 'Only me', onchange }: Props = $props();
</script>

<select
  class="form-select form-select-sm w-auto"
  aria-label={label}
  bind:value={() => value, onchange}
>
  {#each groups as { id, name } (id)}<option value={id}>
      {name === EVERYONE ? 'Everyone' : name}
    </option>{/each}
  {#if value !== null && !groups.some(({ id }) => id === value)}<option {value}>
      Another group
    </option>{/if}
  <option value={null}>{alone}</option>
</select>

<style>
  select {
    max-width: 200px;
    text-overflow: ellipsis;
  }
</style>
