<script lang="ts">
  import type { SlimTask } from '$lib/contract/replies';
  import Markdown from '$lib/ui/Markdown.svelte';

  const { task }: { task: SlimTask } = $props();

  const labels = $derived(new Set([task.category, task.modality, ...task.tags].filter(Boolean)));
</script>

<div class="stack" style:--gap="var(--space-2)">
  {#if labels.size > 0}
    <div class="d-flex flex-wrap gap-1">
      {#each labels as label (label)}<span class="chip">{label}</span>{/each}
    </div>
  {/if}
  <Markdown text={task.docs_info ?? 'This task has no documentation.'} />
  {#if task.authors}<p class="muted small m-0">By {task.authors}</p>{/if}
  {#if /^https?:\/\//i.test(task.docs_link ?? '')}
    <a class="small" href={task.docs_link} target="_blank" rel="noreferrer">
      Documentation on the web
    </a>
  {/if}
</div>
