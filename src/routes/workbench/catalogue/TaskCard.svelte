<script lang="ts">
  import { summaryOf, type Entry } from './entries';
  import TaskDocs from './TaskDocs.svelte';

  const { entry, onchoose }: { entry: Entry; onchoose: (taskId: number) => void } = $props();

  const ICONS: Record<string, string | undefined> = {
    conversion: 'box-arrow-in-right',
    'image processing': 'layers',
    registration: 'intersect',
    segmentation: 'bounding-box-circles',
    measurement: 'rulers'
  };

  const id = $props.id();
  let version = $state(0);
  let showsDocs = $state(false);
  const task = $derived(entry[version]);
</script>

<li class="sheet">
  <button
    class="choose"
    aria-label={task.name}
    aria-describedby="{id}-summary {id}-package"
    onclick={() => onchoose(task.id)}
  >
    <i
      class="bi bi-{ICONS[task.category?.toLowerCase() ?? ''] ?? 'puzzle'} icon-tile"
      aria-hidden="true"
    ></i>
    <span>
      <b>{task.name}</b>
      <span id="{id}-summary" class="muted small summary">{summaryOf(task.docs_info)}</span>
    </span>
  </button>
  <div class="foot muted small">
    <span id="{id}-package">{task.pkg_name}</span>
    {#if entry.length > 1}
      <select
        class="form-select form-select-sm w-auto"
        aria-label="Version of {task.name}"
        bind:value={version}
      >
        {#each entry as each, index (each.id)}<option value={index}>{each.version}</option>{/each}
      </select>
    {:else}
      {task.version}
    {/if}
    <button
      class="link-button ms-auto"
      aria-label="Details of {task.name}"
      aria-expanded={showsDocs}
      onclick={() => (showsDocs = !showsDocs)}
    >
      Details
    </button>
  </div>
  {#if showsDocs}<div class="px-3 pb-3"><TaskDocs {task} /></div>{/if}
</li>

<style>
  li:has(.choose:hover) {
    border-color: var(--accent);
  }
  .choose {
    display: flex;
    gap: var(--space-3);
    width: 100%;
    padding: var(--space-3) var(--space-3) var(--space-1);
    border: 0;
    border-radius: var(--radius-large);
    background: none;
    color: inherit;
    text-align: left;
    outline-offset: -2px;
    overflow-wrap: anywhere;
  }
  b {
    font-weight: 600;
  }
  .summary {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
  }
  .foot {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 2px 6px;
    overflow-wrap: anywhere;
    padding: 0 var(--space-3) var(--space-2) 58px;
  }
</style>
