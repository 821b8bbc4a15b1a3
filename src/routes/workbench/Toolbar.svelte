<script lang="ts">
  import type { Dataset } from '$lib/contract/replies';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { Direction } from './editing/undo-history.svelte';
  import type { WorkflowEditor } from './editing/workflow-editor.svelte';
  import { getLinks } from './links';
  import { may } from './rights';
  import type { JobWatcher } from './running/job-watcher.svelte';

  interface Props {
    editor: WorkflowEditor;
    watcher: JobWatcher;
    datasets: Dataset[];
    ondataset: (id: number) => void;
    ontravel: (direction: Direction) => void;
    onrun: () => void;
  }

  const { editor, watcher, datasets, ondataset, ontravel, onrun }: Props = $props();

  const link = getLinks();
  const hasNamesake = ({ id, name }: Dataset): boolean =>
    datasets.some((other) => other.name === name && other.id !== id);

  /** In a box of text that is no part of a step, the keys keep their usual meaning. */
  function onkeydown(event: KeyboardEvent): void {
    const [key, target] = [event.key?.toLowerCase(), event.target as Element];
    const isInText = target.matches('textarea, input') && !target.closest('.fields, #step-names');
    if (!(event.ctrlKey || event.metaKey) || isInText || (key !== 'z' && key !== 'y')) return;
    event.preventDefault();
    ontravel(key === 'y' || event.shiftKey ? 'redo' : 'undo');
  }
</script>

<svelte:window {onkeydown} />

{#if !may('Edit')}
  <span class="chip"><i class="bi bi-eye" aria-hidden="true"></i> View only</span>
{:else if editor.saveState === 'unsaved'}
  <button class="btn btn-danger btn-sm" onclick={() => editor.save()}>Not saved. Try again</button>
{:else}
  <span class="muted small" role="status">
    {editor.saveState === 'saving'
      ? 'Saving…'
      : editor.store.hasNews
        ? 'Saved, with edits from another tab'
        : 'All changes saved'}
  </span>
{/if}
<div class="d-flex" class:d-none={!may('Edit')}>
  <IconButton
    icon="arrow-counterclockwise"
    label="Undo"
    disabled={!editor.history.can('undo')}
    onclick={() => ontravel('undo')}
  />
  <IconButton
    icon="arrow-clockwise"
    label="Redo"
    disabled={!editor.history.can('redo')}
    onclick={() => ontravel('redo')}
  />
</div>

<label class="d-flex align-items-center gap-2 ms-3">
  <span class="muted">Dataset</span>
  <select class="form-select" bind:value={() => watcher.place.dataset_id, ondataset}>
    {#each datasets as dataset (dataset.id)}<option value={dataset.id}>
        {dataset.name}{hasNamesake(dataset) ? ` (${dataset.id})` : ''}
      </option>{/each}
  </select>
</label>

{#if may('Run')}<a class="btn btn-quiet" href={link({ step: 'run' })} data-sveltekit-replacestate>
    <i class="bi bi-ui-checks-grid" aria-hidden="true"></i> Run part…
  </a>
  <!-- One button, so that it keeps the focus. The second click of a double click must not stop the job. -->
  <button
    class="btn main btn-{watcher.isRunning ? 'quiet' : 'primary'}"
    disabled={!watcher.isRunning && editor.steps.length === 0}
    onclick={({ detail }) => detail < 2 && (watcher.isRunning ? watcher.stop() : onrun())}
  >
    <i class="bi bi-{watcher.isRunning ? 'stop' : 'play'}-fill" aria-hidden="true"></i>
    {watcher.isStopping ? 'Stopping…' : watcher.isRunning ? 'Stop' : 'Run'}
  </button>{:else if may('Edit')}<span class="chip">Running is not shared with you</span>{/if}

<style>
  select {
    max-width: 200px;
    text-overflow: ellipsis;
  }
  .main {
    min-width: 88px;
  }
</style>
