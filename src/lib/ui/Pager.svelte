<script lang="ts">
  import IconButton from './IconButton.svelte';

  const {
    current,
    pages,
    onpage
  }: { current: number; pages: number; onpage: (page: number) => void } = $props();
</script>

{#if pages > 1}
  <nav class="d-flex align-items-center justify-content-center gap-2" aria-label="Pages">
    <IconButton
      icon="chevron-left"
      label="Previous page"
      disabled={current === 1}
      onclick={() => onpage(current - 1)}
    />
    Page {current} of {pages}
    <IconButton
      icon="chevron-right"
      label="Next page"
      disabled={current === pages}
      onclick={() => onpage(current + 1)}
    />
  </nav>
{/if}
