<script lang="ts">
  import { nameImages } from '$lib/contract/images';
  import type { Suggestions } from '$lib/forms/context';
  import SchemaForm from '$lib/forms/SchemaForm.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { JobWatcher } from './job-watcher.svelte';
  import type { StepDraft } from './step-draft.svelte';
  import type { WorkflowEditor } from './workflow-editor.svelte';

  interface Props {
    step: StepDraft;
    editor: WorkflowEditor;
    watcher: JobWatcher;
    marksMissing: boolean;
    suggestions: Suggestions;
    onrun: () => void;
    onlogs: () => void;
  }

  const { step, editor, watcher, marksMissing, suggestions, onrun, onlogs }: Props = $props();

  const SHOWN_NOTICES = 3;

  const position = $derived(editor.steps.indexOf(step));
  const progress = $derived(watcher.progress[step.id]);
  const status = $derived(watcher.job?.task_statuses[step.id]?.status);
  // While a step waits for its turn, what it said last time no longer applies.
  const notices = $derived(
    status === 'submitted' && progress?.job_id !== watcher.job?.id ? [] : (progress?.notices ?? [])
  );
  const isLocked = $derived(watcher.isRunning);
</script>

<header>
  <div class="d-flex align-items-center">
    <h2
      class="flex-fill text-truncate"
      tabindex="-1"
      {@attach (heading) =>
        void (document.activeElement === document.body && editor.canUndo && heading.focus())}
    >
      {step.title}
    </h2>
    <IconButton
      icon="arrow-up"
      label="Move step up"
      disabled={isLocked || position === 0}
      onclick={() => editor.move(step, -1)}
    />
    <IconButton
      icon="arrow-down"
      label="Move step down"
      disabled={isLocked || position === editor.steps.length - 1}
      onclick={() => editor.move(step, 1)}
    />
    <IconButton
      icon="trash3"
      label="Remove step"
      disabled={isLocked}
      onclick={() => editor.remove(step)}
    />
  </div>
  <p class="muted small mt-1 mb-0">{step.saved.task.docs_info}</p>
</header>

{#if marksMissing && !step.isValid}
  <div class="notice notice-warning" role="alert">
    Complete the marked settings, then press Run again.
  </div>
{/if}

{#if notices.length > 0 || status === 'failed'}
  <div class="d-grid gap-2">
    {#each notices.slice(0, SHOWN_NOTICES) as { severity, message, zarr_urls } (message)}
      <div class="notice notice-{severity}" role={severity === 'error' ? 'alert' : 'status'}>
        <i
          class="bi bi-exclamation-{severity === 'error' ? 'circle' : 'triangle'}-fill"
          aria-hidden="true"
        ></i>
        <span>
          {#if zarr_urls.length > 0}<b class="d-block fw-semibold">
              {nameImages(zarr_urls)}
            </b>{/if}{message}
        </span>
      </div>
    {/each}
    <button class="btn btn-quiet btn-sm me-auto" onclick={onlogs}>
      {notices.length > SHOWN_NOTICES ? 'See more in the logs' : 'See the logs'}
    </button>
  </div>
{/if}

{#each step.forms as { phase, schema }, index (phase)}
  <SchemaForm
    {schema}
    values={step.args[phase] ?? {}}
    faults={step.faults[index]}
    {marksMissing}
    {suggestions}
    onchange={(values) => editor.setArguments(step, { ...step.args, [phase]: values })}
  />
{:else}
  <p class="muted m-0">This step has no settings.</p>
{/each}

{#if position > 0 && watcher.job}
  <button class="btn btn-quiet" disabled={isLocked || watcher.action.busy} onclick={onrun}>
    <i class="bi bi-skip-end-fill" aria-hidden="true"></i> Continue from this step
  </button>
{/if}

<style>
  h2 {
    outline: none;
  }
</style>
