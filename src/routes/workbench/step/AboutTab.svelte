<script lang="ts">
  import { packageOf, type Installed } from '$lib/contract/catalogue';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import TaskDocs from '../catalogue/TaskDocs.svelte';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
  import VersionUpdate from './VersionUpdate.svelte';

  interface Props {
    step: StepDraft;
    editor: WorkflowEditor;
    tasks: Installed[];
    isLocked: boolean;
  }

  const { step, editor, tasks, isLocked }: Props = $props();

  const installed = $derived(tasks.find(({ id }) => id === step.task.id));
</script>

<div id="step-names" class="stack">
  <LabelledText
    label="Step name"
    placeholder={step.task.name}
    error={step.errors.fields.alias}
    bind:value={() => step.settings.alias ?? '', (alias) => editor.edit(step, { alias })}
  />
  <LabelledText
    label="Your notes"
    placeholder="Why this step is here, and how you chose its settings"
    isLong
    error={step.errors.fields.description}
    bind:value={
      () => step.settings.description ?? '', (description) => editor.edit(step, { description })
    }
  />
</div>

<div class="mt-2">
  <h3>{step.task.name}</h3>
  <p class="muted small m-0">
    {installed ? packageOf(installed) : `Version ${step.task.version}, which is switched off`}
  </p>
</div>
<VersionUpdate {step} {editor} {isLocked} />
<TaskDocs task={step.task} />
