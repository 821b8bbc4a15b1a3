<script lang="ts">
  import type { Group } from '../groups';

  const { groups }: { groups: Group[] } = $props();
</script>

{#if groups.length > 0}
  <ul aria-label="Groups">
    {#each groups as { name, color }, i (i)}
      <li title={name}>
        <i style:background={color}></i><span class="text-truncate">{name}</span>
      </li>
    {/each}
  </ul>
{/if}

<style>
  ul {
    display: flex;
    flex-wrap: wrap;
    gap: 0 var(--space-3);
    margin: 0;
    padding: 0;
    font-size: 12px;
  }
  li {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    max-width: 160px;
  }
  i {
    flex: none;
    width: 8px;
    height: 8px;
    border-radius: 50%;
  }
</style>
