<script lang="ts">
  import type { FieldInfo } from '../frame';
  import { titleOf } from '../wording';

  interface Props {
    label: string;
    /** Shown before it, where the label would be too long. */
    caption?: string;
    fields: FieldInfo[];
    value: string | undefined;
    /** What to call the choice of no field. Without it there is no such choice. */
    none?: string;
    onchoose: (name: string | undefined) => void;
  }

  const { label, caption = label, fields, value, none, onchoose }: Props = $props();

  const known = $derived(fields.some(({ name }) => name === value) ? value : '');
</script>

<label>
  {#if caption}<span class="muted small text-nowrap">{caption}</span>{/if}
  <select
    class="form-select form-select-sm"
    aria-label={label}
    bind:value={() => known, (name) => onchoose(name || undefined)}
  >
    {#if none}<option value="">{none}</option>{/if}
    {#each fields as field (field.name)}<option value={field.name}>{titleOf(field)}</option>{/each}
  </select>
</label>

<style>
  label {
    display: flex;
    align-items: center;
    gap: 6px;
    min-width: 0;
  }
  select {
    width: auto;
    min-width: 64px;
    max-width: 200px;
    text-overflow: ellipsis;
  }
</style>
