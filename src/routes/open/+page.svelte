<script lang="ts">
  import { goto } from '$app/navigation';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import FolderBrowser from '$lib/ui/FolderBrowser.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { viewerAddress, workbenchAddress } from '../addresses';
  import DropTarget from '../DropTarget.svelte';
  import { startConversion } from '../quick-start';
  import OtherPlaces from './OtherPlaces.svelte';

  const errors = new FormErrorHandler();
  const analyse = (path: string): Promise<boolean> =>
    errors.attempt(async () => goto(workbenchAddress(await startConversion(path))));
</script>

<TopBar trail={[{ name: 'Open my images' }]} />
<main class="page" style:--page-width="720px" style:--browser-height="32vh">
  <header>
    <h2>Where are your images?</h2>
    <p class="muted mt-1 mb-0">
      Go into the folder that your Yokogawa CellVoyager wrote, to analyse it. Or go into an OME-Zarr
      plate or image, to look at it.
    </p>
  </header>
  <FolderBrowser>
    {#snippet actions(path, { isStore, imageFiles })}
      {#if isStore}
        <a class="btn btn-primary" href={viewerAddress(path)}>Open in the viewer</a>
      {:else if imageFiles > 0}
        <button class="btn btn-primary" disabled={errors.busy} onclick={() => analyse(path)}>
          Analyse this folder
        </button>
      {:else}
        <span class="muted p-2">No images directly in this folder</span>
      {/if}
    {/snippet}
  </FolderBrowser>
  <ErrorAlert error={errors.alert} />
  <OtherPlaces />
  <DropTarget />
</main>
