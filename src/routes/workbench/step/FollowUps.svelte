<!-- @component Offers the steps that a newly added task's author has chained to it. -->
<script lang="ts">
  import type { Installed } from '$lib/contract/catalogue';
  import IconButton from '$lib/ui/IconButton.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';

  const { step, editor, tasks }: { step: StepDraft; editor: WorkflowEditor; tasks: Installed[] } =
    $props();

  const own = $derived(tasks.find(({ id }) => id === step.task.id));
  const later = $derived(editor.steps.slice(editor.steps.indexOf(step) + 1));
  const offered = $derived(
    (step.task.follow_ups ?? [])
      .filter((name) => !later.some(({ task }) => task.name === name))
      .flatMap(
        (name) =>
          tasks.find(
            (task) =>
              task.name === name && task.pkg_name === own?.pkg_name && task.version === own.version
          ) ?? []
      )
  );

  async function addAll(): Promise<void> {
    const [all, start] = [offered, editor.steps.indexOf(step) + 1];
    for (const [index, { id }] of all.entries()) await editor.add(id, start + index);
    editor.justAdded = undefined;
  }
</script>

{#if offered.length > 0}
  <div class="notice notice-success align-items-center" role="status">
    <span class="flex-fill">
      Usually followed by {offered.map(({ name }) => `“${name}”`).join(', then ')}.
    </span>
    <button class="btn btn-quiet btn-sm" onclick={addAll}>
      Add {offered.length > 1 ? 'them' : 'it'}
    </button>
    <IconButton
      icon="x-lg"
      label="No follow-up steps"
      onclick={() => (editor.justAdded = undefined)}
    />
  </div>
{/if}
