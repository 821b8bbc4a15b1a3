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

<!-- One button, so that it keeps the focus. The second click of a double click must not stop the job. -->
<button
  class="btn main btn-{watcher.isRunning ? 'quiet' : 'primary'}"
  disabled={watcher.isRunning ? !canStop : editor.steps.length === 0}
  onclick={({ detail }) => detail < 2 && (watcher.isRunning ? watcher.stop() : onrun())}
>
  <i class="bi bi-{watcher.isRunning ? 'stop' : 'play'}-fill" aria-hidden="true"></i>
  {watcher.isRunning ? (canStop ? 'Stop' : 'Running') : 'Run'}
</button>

<style>
  select {
    max-width: 200px;
    text-overflow: ellipsis;
  }
  .main {
    min-width: 88px;
  }
</style>
