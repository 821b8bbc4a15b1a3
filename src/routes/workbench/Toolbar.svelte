<script lang="ts">
  import type { Dataset } from '$lib/contract/resources';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { JobWatcher } from './job-watcher.svelte';
  import type { WorkflowEditor } from './workflow-editor.svelte';

  interface Props {
    editor: WorkflowEditor;
    watcher: JobWatcher;
    datasets: Dataset[];
    canStop: boolean;
    ondataset: (id: number) => void;
    onundo: () => void;
    onrun: () => void;
  }

  const { editor, watcher, datasets, canStop, ondataset, onundo, onrun }: Props = $props();
</script>

{#if editor.saveState === 'unsaved'}
  <button class="btn btn-danger btn-sm" onclick={() => editor.save()}>Not saved. Try again</button>
{:else}
  <span class="muted small" role="status">
    {editor.saveState === 'saved' ? 'All changes saved' : 'Saving…'}
  </span>
{/if}
<IconButton
  icon="arrow-counterclockwise"
  label="Undo"
  disabled={!editor.canUndo}
  onclick={onundo}
/>

<label class="d-flex align-items-center gap-2 ms-3">
  <span class="muted">Dataset</span>
  <select class="form-select" bind:value={() => watcher.place.dataset_id, ondataset}>
    {#each datasets as { id, name } (id)}<option value={id}>{name}</option>{/each}
  </select>
</label>

{#if watcher.isRunning}
  <button class="btn btn-quiet main" disabled={!canStop} onclick={() => watcher.stop()}>
    <i class="bi bi-stop-fill" aria-hidden="true"></i>
    {canStop ? 'Stop' : 'Running'}
  </button>
{:else}
  <button
    class="btn btn-primary main"
    disabled={editor.steps.length === 0 || watcher.action.busy}
    onclick={onrun}
  >
    <i class="bi bi-play-fill" aria-hidden="true"></i> Run
  </button>
{/if}

<style>
  select {
    max-width: 200px;
    text-overflow: ellipsis;
  }
  .main {
    min-width: 88px;
  }
</style>
