<script lang="ts">
  import { fitArguments, readArgumentsFile } from '$lib/contract/arguments';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { downloadJson, pickJsonFile, readJsonFile } from '$lib/ui/json-files';
  import Menu from '$lib/ui/Menu.svelte';
  import { completed, type StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import PaneHeading from '../PaneHeading.svelte';
  import { may } from '../rights';
  import type { RunPlan } from '../running/forecast';

  interface Props {
    step: StepDraft;
    editor: WorkflowEditor;
    /** A running job needs the steps to stay where they are. */
    isLocked: boolean;
    onrun: (plan: Partial<RunPlan>) => void;
    onselect: (step: StepDraft | undefined, tab?: string) => Promise<void>;
  }

  const { step, editor, isLocked, onrun, onselect }: Props = $props();

  const errors = new FormErrorHandler();
  const position = $derived(editor.steps.indexOf(step));

  async function importArguments(): Promise<void> {
    const file = await pickJsonFile();
    await errors.attempt(async () => {
      const args = fitArguments(
        readArgumentsFile(await readJsonFile(file, file.name), file.name, step.task),
        step.task
      );
      await editor.editAtOnce(step, completed({ ...step.body, ...args }, step.task));
      await onselect(step, 'settings');
    });
  }

  function exportArguments(): void {
    const { args_non_parallel, args_parallel } = fitArguments(step.body, step.task);
    downloadJson(`${step.title} settings`, { args_non_parallel, args_parallel });
  }

  async function rename(): Promise<void> {
    await onselect(step, 'about');
    document.querySelector<HTMLElement>('#step-names input')?.focus();
  }

  const reset = (): Promise<boolean> =>
    editor.editAtOnce(
      step,
      completed({ ...step.body, args_non_parallel: null, args_parallel: null }, step.task)
    );
</script>

{#snippet item(icon: string, label: string, onclick: () => unknown, disabled = false)}
  <button {onclick} {disabled}>
    <i class="bi bi-{icon} muted" aria-hidden="true"></i>
    {label}
  </button>
{/snippet}

<PaneHeading title={step.title}>
  {#if !may('Edit')}<IconButton
      icon="download"
      label="Export settings"
      onclick={exportArguments}
    />{:else}
    <IconButton
      icon="arrow-up"
      label="Move step up"
      disabled={isLocked || position === 0}
      onclick={() => editor.move(step, (order) => order - 1)}
    />
    <IconButton
      icon="arrow-down"
      label="Move step down"
      disabled={isLocked || position === editor.steps.length - 1}
      onclick={() => editor.move(step, (order) => order + 1)}
    />
    <IconButton
      icon="trash3"
      label="Remove step"
      disabled={isLocked}
      onclick={() => editor.remove(step).then(onselect)}
    />
    <Menu label="More for this step">
      {@render item(
        'play',
        'Run only this step',
        () => onrun({ first: position, last: position }),
        isLocked || !may('Run')
      )}
      {@render item('pencil', 'Rename or describe', rename)}
      {@render item('copy', 'Duplicate', () => editor.duplicate(step).then(onselect), isLocked)}
      {@render item('upload', 'Import settings', importArguments)}
      {@render item('download', 'Export settings', exportArguments)}
      {@render item('arrow-counterclockwise', 'Reset all settings', reset)}
    </Menu>
  {/if}
</PaneHeading>
<ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
