<!-- @component What stands in the way of the workflow. It lies below the form, so that it is always in view and never moves the field being typed in. -->
<script lang="ts">
  import type { AlertError } from '$lib/client/alert-error';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import type { WorkflowEditor } from './editing/workflow-editor.svelte';
  import PreviewFailure from './preview/PreviewFailure.svelte';
  import type { Previewing } from './preview/previewing.svelte';
  import { may } from './rights';
  import type { JobWatcher } from './running/job-watcher.svelte';
  import type { Launcher } from './running/launcher.svelte';
  import Objections from './running/Objections.svelte';
  import Clashes from './step/Clashes.svelte';

  interface Props {
    editor: WorkflowEditor;
    watcher: JobWatcher;
    launcher: Launcher;
    previewing: Previewing;
    listingError: AlertError | undefined;
  }

  const { editor, watcher, launcher, previewing, listingError }: Props = $props();
  const { steps } = $derived(editor);
</script>

<div class="alerts stack">
  {#if launcher.objections}
    <Objections
      findings={launcher.objections}
      {steps}
      onrun={() => launcher.runAnyway()}
      onclose={() => launcher.dismiss()}
    />
  {:else}
    <PreviewFailure {previewing} />
  {/if}
  {#if watcher.job?.is_interrupted}
    <div class="notice notice-warning align-items-center" role="status">
      <span class="me-auto">
        Platework was shut down while this job ran. What it had finished is kept.
      </span>
      {#if may('Run')}<button
          class="btn btn-primary btn-sm"
          disabled={watcher.action.busy}
          onclick={() => watcher.continue()}
        >
          Continue the job
        </button>{/if}
    </div>
  {/if}
  <ErrorAlert error={watcher.connection.alert ?? listingError} />
  <ErrorAlert error={watcher.action.alert} ondismiss={() => watcher.action.clear()} />
  <ErrorAlert
    error={editor.errors.alert}
    ondismiss={editor.saveState === 'saved' ? () => editor.errors.clear() : undefined}
  />
  {#each steps.filter(({ clashes }) => clashes.length > 0) as step (step)}<Clashes
      {step}
      {editor}
    />{/each}
</div>

<style>
  .alerts {
    --gap: var(--space-2);
    grid-area: alerts;
    max-height: 45vh;
    padding: var(--space-3) 20px;
    overflow: auto;
    border-top: 1px solid var(--line);
    background: var(--surface);
  }
  .alerts:not(:has(:global(*))) {
    display: none;
  }
</style>
