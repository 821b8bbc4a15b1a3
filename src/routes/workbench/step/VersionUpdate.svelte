<!-- @component Offers a newer version of a step's task, after showing what it would change. -->
<script lang="ts">
  import { api } from '$lib/client/browser';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import { versionChange, type Difference } from '../editing/version-change';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import { focusHeading } from '../focus';

  const { step, editor, isLocked }: { step: StepDraft; editor: WorkflowEditor; isLocked: boolean } =
    $props();

  const WORDS: Record<Difference['kind'], string> = {
    invalid: 'Needs you',
    removed: 'Removed',
    added: 'New',
    changed: 'Changed'
  };

  const taskId = $derived(step.task.id);
  const position = $derived(editor.steps.indexOf(step));
  const newer = new Latest(() => {
    const [at] = [position, taskId];
    return api.listNewerVersions(editor.store.ids).then((all) => all[at] ?? []);
  });
  let chosen = $derived(newer.value?.at(-1)?.task_id);
  const target = new Latest(() => (chosen ? api.getTask({ task_id: chosen }) : undefined));
  const to = $derived(target.value?.id === chosen && chosen !== taskId ? target.value : undefined);
  const change = $derived(to && versionChange(step.body, step.task, to));
</script>

<ErrorAlert error={newer.error ?? target.error} />
{#if newer.value?.length}
  <section class="form-card" aria-label="Newer version">
    <label class="d-flex align-items-center gap-2 fw-medium">
      <span class="me-auto">Newer version</span>
      <select class="form-select form-select-sm w-auto" bind:value={chosen}>
        {#each newer.value as { task_id, version } (task_id)}<option value={task_id}>
            {version}
          </option>{/each}
      </select>
    </label>
    {#if to && change}
      <ul
        class="list-unstyled stack small m-0"
        style:--gap="var(--space-2)"
        aria-label="What changes"
      >
        {#each change.differences as { kind, subject, text }, index (index)}
          <li>
            <span class="chip {kind}">{WORDS[kind]}</span>
            <b class="fw-semibold">{subject}</b>
            <span class="muted d-block">{text}</span>
          </li>
        {:else}
          <li class="muted">Its settings stay as they are. Its results may still differ.</li>
        {/each}
      </ul>
      <button
        class="btn btn-primary btn-sm me-auto"
        disabled={isLocked}
        onclick={() => editor.changeVersion(step, to.id, change.args).then(focusHeading)}
      >
        Update to {to.version}
      </button>
    {/if}
  </section>
{/if}

<style>
  li {
    overflow-wrap: anywhere;
  }
  .invalid,
  .removed {
    border-color: transparent;
    background: var(--warning-soft);
    color: var(--warning);
  }
</style>
