<!-- @component Lets a folder or a zip be dropped anywhere on the page. -->
<script lang="ts">
  import EmptyState from '$lib/ui/EmptyState.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { localFiles } from './local-files.svelte';

  const errors = new FormErrorHandler();
  let isOver = $state(false);

  function ondragover(event: DragEvent): void {
    isOver = !!event.dataTransfer?.types.includes('Files');
    if (isOver) event.preventDefault();
  }

  function ondrop(event: DragEvent): void {
    const { dataTransfer } = event;
    isOver = false;
    if (!dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    void errors.attempt(() => localFiles.drop(dataTransfer));
  }
</script>

<svelte:window
  {ondragover}
  {ondrop}
  ondragleave={({ relatedTarget }) => (isOver &&= relatedTarget !== null)}
/>

{#if isOver || localFiles.isReading}
  <div class="veil" role="status">
    <EmptyState
      icon="box-arrow-in-down"
      title={isOver ? 'Drop it to look at it' : 'Listing its files…'}
      text="An OME-Zarr folder or zip. Nothing is uploaded."
    />
  </div>
{/if}
<div class="problem"><ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} /></div>

<style>
  .veil {
    position: fixed;
    inset: var(--space-3);
    z-index: 10;
    display: flex;
    border: 2px dashed var(--accent);
    border-radius: var(--radius-large);
    background: var(--surface);
    opacity: 0.95;
    pointer-events: none;
  }
  .problem {
    position: fixed;
    top: 64px;
    left: 50%;
    z-index: 10;
    translate: -50%;
  }
</style>
