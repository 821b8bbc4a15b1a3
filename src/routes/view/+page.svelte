<script lang="ts">
  import { page } from '$app/state';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import StoreViewer from '../StoreViewer.svelte';

  const source = $derived(
    page.url.searchParams
      .get('source')
      ?.trim()
      .replace(/(?<=.)\/+$/, '')
  );
  // From the store's name on, since an image in a plate is only called "0".
  const name = $derived(source && (/[^\\/]+\.zarr([\\/].*)?$/.exec(source)?.[0] ?? source));
</script>

<TopBar trail={[{ name: name || 'Viewer' }]}>
  <a class="btn btn-plain" href="/open">
    <i class="bi bi-folder2-open" aria-hidden="true"></i> Open another
  </a>
</TopBar>
<main>
  {#if source}
    {#key source}<StoreViewer {source} />{/key}
  {:else}
    <EmptyState
      icon="image"
      title="No image is open"
      text="Choose an OME-Zarr plate or image to look at."
    >
      <a class="btn btn-primary" href="/open">Open my images</a>
    </EmptyState>
  {/if}
</main>

<style>
  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
</style>
