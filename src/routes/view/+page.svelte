<script lang="ts">
  import { afterNavigate, replaceState } from '$app/navigation';
  import { page } from '$app/state';
  import { shortName } from '$lib/text/paths';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { parseBookmark, type Bookmark } from '$lib/viewer/bookmark';
  import { viewerAddress } from '../addresses';
  import CopyLink from './CopyLink.svelte';
  import DropTarget from './DropTarget.svelte';
  import { localFiles } from './local-files.svelte';
  import { sourceInAddress, sourceOf } from './source';
  import StoreViewer from './StoreViewer.svelte';

  /** Browsers limit how often the address may change. */
  const ADDRESS_MS = 200;

  const typed = $derived(sourceInAddress(page.url.searchParams));
  const source = $derived(typed ? sourceOf(typed) : localFiles.source);

  let timer: ReturnType<typeof setTimeout> | undefined;
  let latest: Bookmark = {};
  let visits = $state(0);
  // Going back to another view of the same store must open that view.
  afterNavigate(({ from }) => void (from?.route.id === '/view' && visits++));
  $effect(() => () => clearTimeout(timer));

  function remember(bookmark: Bookmark): void {
    clearTimeout(timer);
    latest = bookmark;
    if (typed)
      timer = setTimeout(
        () => typed && replaceState(viewerAddress(typed, bookmark), {}),
        ADDRESS_MS
      );
  }
</script>

<TopBar
  trail={[
    {
      name: source ? shortName(source.name) + (source.slices ? ` ${source.slices}` : '') : 'Viewer'
    }
  ]}
>
  {#if typed}{@const path = typed}<CopyLink addressOf={() => viewerAddress(path, latest)} />{/if}
  <a class="btn btn-plain" href="/open">
    <i class="bi bi-folder2-open" aria-hidden="true"></i> Open another
  </a>
</TopBar>
<main>
  {#if source}
    {#key [source, visits]}
      <!-- `page.url` does not follow `replaceState`, and the address bar does. -->
      <StoreViewer
        {source}
        start={parseBookmark(new URLSearchParams(location.search).get('view'))}
        onbookmark={remember}
      />
    {/key}
  {:else}
    <EmptyState
      icon="image"
      title="No image is open"
      text="Drop an OME-Zarr folder or zip here, or choose one."
    >
      <a class="btn btn-primary" href="/open">Open my images</a>
    </EmptyState>
  {/if}
  <DropTarget />
</main>

<style>
  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
</style>
