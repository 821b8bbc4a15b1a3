<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, text, children }: { title: string; text?: string; children?: Snippet } = $props();
</script>

<header class="d-flex align-items-center gap-2">
  <div class="me-auto">
    <h2>{title}</h2>
    {#if text}<p class="muted mt-1 mb-0">{text}</p>{/if}
  </div>
  {@render children?.()}
</header>
