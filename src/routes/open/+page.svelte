<script lang="ts">
  import { goto } from '$app/navigation';
  import type { FolderListing } from '$lib/contract/folders';
  import { isNamedAsArchive } from '$lib/text/paths';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import FolderBrowser from '$lib/ui/FolderBrowser.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { watchSources } from '$lib/ui/source-watch.svelte';
  import SourceCard from '$lib/ui/SourceCard.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { viewerAddress, workbenchAddress } from '../addresses';
  import { startAnalysis } from '../quick-start';
  import DropTarget from '../view/DropTarget.svelte';
  import OtherPlaces from './OtherPlaces.svelte';

  const errors = new FormErrorHandler();
  let listing: FolderListing | undefined = $state.raw();
  let file: string | undefined = $state();
  const chosen = $derived(file ?? listing?.path);
  const found = watchSources(() => (chosen ? [{ path: chosen }] : []));
  const answer = $derived(found.answers?.[0]);
  const looksPromising = $derived(!!file || !!listing?.imageFiles);

  function enter(next: FolderListing, typedFile?: string): void {
    [listing, file] = [next, typedFile];
  }

  const analyse = (path: string, isStore: boolean): Promise<boolean> =>
    errors.attempt(async () =>
      goto(workbenchAddress(await startAnalysis(path, isStore && !isNamedAsArchive(path))))
    );
</script>

<TopBar trail={[{ name: 'Open my images' }]} />
<main class="page" style:--page-width="1040px" style:--browser-height="32vh">
  <header>
    <h2>Where are your images?</h2>
    <p class="muted mt-1 mb-0">
      Go into the folder that your microscope wrote, or choose one TIFF, PNG or Imaris file. An
      OME-Zarr can also be looked at as it is.
    </p>
  </header>
  <div class="choice">
    <FolderBrowser
      onenter={enter}
      onfile={(path) => (file = path === file ? undefined : path)}
      chosenFile={file}
    >
      {#snippet actions(path, { isStore })}
        {#if isStore}
          <button class="btn btn-quiet" disabled={errors.busy} onclick={() => analyse(path, true)}>
            Analyse it
          </button>
          <a class="btn btn-primary" href={viewerAddress(path)}>Open in the viewer</a>
        {:else if looksPromising || answer?.summary}
          <button
            class="btn btn-primary"
            disabled={errors.busy}
            onclick={() => analyse(file ?? path, false)}
          >
            Analyse this {file ? 'file' : 'folder'}
          </button>
        {:else}
          <span class="muted p-2">No images directly in this folder</span>
        {/if}
      {/snippet}
    </FolderBrowser>
    {#if looksPromising || answer?.summary}
      <SourceCard {answer} />
    {:else}
      <p class="waiting muted">
        {#if chosen && answer?.error}{answer.error.message}{:else}What is found appears here: wells,
          channels and size, with a picture of each channel.{/if}
      </p>
    {/if}
  </div>
  <ErrorAlert error={errors.alert} />
  <OtherPlaces />
  <DropTarget />
</main>

<style>
  .choice {
    --thumbnail: 76px;
    display: grid;
    grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
    align-items: start;
    gap: var(--space-4);
  }
  .waiting {
    margin: 0;
    padding: var(--space-4);
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius-large);
    font-size: var(--text-small);
    overflow-wrap: anywhere;
  }
  @media (max-width: 800px) {
    .choice {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
