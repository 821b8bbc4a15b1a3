<!-- @component A text input that offers values. Emptying it unsets the value. -->
<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends Omit<HTMLInputAttributes, 'value'> {
    value: unknown;
    offers?: string[];
    ontext: (text: string | undefined) => void;
  }

  const { value, offers = [], ontext, ...attributes }: Props = $props();

  const listId = $props.id();
</script>

<input
  {...attributes}
  autocomplete="off"
  spellcheck="false"
  list={offers.length > 0 ? listId : undefined}
  bind:value={() => String(value ?? ''), (text) => ontext(text || undefined)}
/>
{#if offers.length > 0}
  <datalist id={listId}>
    {#each offers as offer (offer)}<option value={offer}></option>{/each}
  </datalist>
{/if}
