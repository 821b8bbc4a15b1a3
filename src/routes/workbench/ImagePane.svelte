<script lang="ts">
  import type { ListedImage, TypeFilters } from '$lib/contract/images';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import type { Bookmark } from '$lib/viewer/bookmark';
  import { datasetAddress, viewerAddress } from '../addresses';
  import { sourceOf } from '../viewer-source';
  import StoreViewer from '../StoreViewer.svelte';
  import type { JobWatcher } from './running/job-watcher.svelte';
  import { storeFor, storesOf } from './stores';

  interface Props {
    watcher: JobWatcher;
    listing: { images: ListedImage[]; revision: string } | undefined;
    /** Those of the images that the selected step leaves behind. */
    types: TypeFilters;
    /** An image from the latest step, up to the selected one, that makes new images. */
    made: string | undefined;
  }

  const { watcher, listing, types, made }: Props = $props();

  const stores = $derived(storesOf(listing?.images ?? []));
  const suggested = $derived(storeFor(listing?.images ?? [], types, made));
  // The user's own choice holds until the suggestion changes.
  let source = $derived(suggested);
  let bookmark: Bookmark | undefined = $state.raw();
</script>

<section
  aria-label="Images"
  data-bs-theme="dark"
  data-sveltekit-keepfocus="false"
  data-sveltekit-replacestate="false"
>
  {#if source}
    <header>
      <select class="form-select form-select-sm" aria-label="Plate" bind:value={source}>
        {#each stores as store (store)}<option value={store}>
            {store.split(/[\\/]/).at(-1)}
          </option>{/each}
      </select>
      <a
        class="btn btn-plain btn-sm ms-auto"
        href={datasetAddress(watcher.place.project_id, watcher.place.dataset_id)}
      >
        <i class="bi bi-list-ul" aria-hidden="true"></i> Image list
      </a>
      <a class="btn btn-plain btn-sm" href={viewerAddress(source, bookmark)}>
        <i class="bi bi-arrows-angle-expand" aria-hidden="true"></i> Full viewer
      </a>
    </header>
    <StoreViewer
      source={sourceOf(source)}
      onbookmark={(next) => (bookmark = next)}
      revision={listing?.revision}
    />
  {:else if watcher.isRunning}
    <EmptyState
      icon="hourglass-split"
      title="Working on it"
      text="The plate appears here when the first step is done."
    />
  {:else if listing}
    <EmptyState
      icon="grid-3x3-gap"
      title="Your plate will appear here"
      text="Start with the step “Convert images”, and press Run."
    />
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    grid-area: image;
    min-height: 0;
    border-left: 1px solid var(--line);
    background: var(--stage);
  }
  header {
    display: flex;
    gap: var(--space-1);
    padding: 6px var(--space-2);
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }
  select {
    width: auto;
    min-width: 0;
    text-overflow: ellipsis;
  }
</style>
