<script lang="ts">
  import { goto } from '$app/navigation';
  import type { ListedImage, TypeFilters } from '$lib/contract/images';
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import type { Bookmark } from '$lib/viewer/bookmark';
  import { datasetAddress, viewerAddress } from '../addresses';
  import { sourceOf } from '../view/source';
  import StoreViewer from '../view/StoreViewer.svelte';
  import type { WorkflowEditor } from './editing/workflow-editor.svelte';
  import { getLinks } from './links';
  import PlacePicker from './preview/PlacePicker.svelte';
  import type { Previewing } from './preview/previewing.svelte';
  import PreviewPane from './preview/PreviewPane.svelte';
  import type { JobWatcher } from './running/job-watcher.svelte';
  import { storeFor, storesOf } from './stores';

  interface Props {
    watcher: JobWatcher;
    listing: { images: ListedImage[]; revision: string } | undefined;
    /** Those of the images that the selected step leaves behind. */
    types: TypeFilters;
    /** An image from the latest step, up to the selected one, that makes new images. */
    made: string | undefined;
    editor: WorkflowEditor;
    previewing: Previewing;
    isPreviewing: boolean;
  }

  const { watcher, listing, types, made, editor, previewing, isPreviewing }: Props = $props();

  const stores = $derived(storesOf(listing?.images ?? []));
  const suggested = $derived(storeFor(listing?.images ?? [], types, made));
  // The user's own choice holds until the suggestion changes.
  let source = $derived(suggested);
  let bookmark: Bookmark | undefined = $state.raw();

  const link = getLinks();

  /** A preview starts at the field in view. */
  async function togglePreview(): Promise<void> {
    const { well, x, y } = bookmark?.camera ?? {};
    if (!isPreviewing && bookmark?.camera)
      previewing.place = {
        name: well,
        near: x === undefined || y === undefined ? undefined : { x, y },
        t: bookmark.t
      };
    await goto(link({ preview: isPreviewing ? undefined : 'on' }), {
      keepFocus: true,
      replaceState: true
    });
  }
</script>

<section
  aria-label="Images"
  data-bs-theme="dark"
  data-sveltekit-keepfocus="false"
  data-sveltekit-replacestate="false"
>
  <header>
    <label
      class="form-check form-switch"
      title="See the selected step's result on one field, as you change its settings"
    >
      <input
        type="checkbox"
        role="switch"
        class="form-check-input"
        checked={isPreviewing}
        onchange={togglePreview}
      /> Preview
    </label>
    {#if isPreviewing}
      {#if previewing.trial.setting}
        <PlacePicker
          setting={previewing.trial.setting}
          input={previewing.trial.input}
          onchange={(change) => previewing.move(change)}
        />
      {/if}
    {:else if source}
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
    {/if}
  </header>
  {#if isPreviewing}
    <PreviewPane {previewing} {editor} />
  {:else if source}
    <StoreViewer
      source={sourceOf(source)}
      start={bookmark}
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
      text="Start with the step “Convert images”, and press Run. Or switch on Preview, which needs no run."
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
    color: var(--text);
  }
  header {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    min-height: 41px;
    padding: 6px var(--space-2);
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }
  label {
    flex: none;
    min-height: 0;
    margin: 0 var(--space-2) 0 var(--space-1);
    font-weight: 550;
  }
  select {
    width: auto;
    min-width: 0;
    text-overflow: ellipsis;
  }
</style>
