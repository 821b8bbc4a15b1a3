<script lang="ts">
  import type { Mention } from './edits.svelte';

  const { mentions }: { mentions: Mention[] } = $props();
</script>

{#if mentions.length > 0}
  <div class="notice notice-warning" role="status">
    <i class="bi bi-exclamation-triangle-fill" aria-hidden="true"></i>
    <div>
      {#each mentions as { step, from }, i (i)}<div>{step} asks for “{from}”.</div>{/each}
      Choose the new name there before you run {mentions.length > 1 ? 'them' : 'it'} again.
    </div>
  </div>
{/if}
