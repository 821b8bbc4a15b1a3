<!-- @component A step's arguments or its resources: one form for each phase of its task. -->
<script lang="ts">
  import { RESERVED_ARGUMENTS } from '$lib/contract/manifest';
  import type { Finding } from '$lib/contract/rehearsal';
  import type { Known } from '$lib/forms/offers';
  import SchemaForm from '$lib/forms/SchemaForm.svelte';
  import { hasSettings } from '$lib/forms/task-form';
  import { summaryOf } from '../catalogue/entries';
  import type { StepDraft } from '../editing/step-draft.svelte';
  import type { StepForm } from '../editing/step-forms';
  import type { WorkflowEditor } from '../editing/workflow-editor.svelte';

  interface Props {
    step: StepDraft;
    editor: WorkflowEditor;
    tab: StepForm['tab'];
    marksMissing: boolean;
    known: Known;
    findings: Finding[];
  }

  const { step, editor, tab, marksMissing, known, findings }: Props = $props();

  const PHASE_TITLES = { non_parallel: 'Once, to plan the work', parallel: 'For each image' };

  const forms = $derived(
    step.forms.filter(
      (form) =>
        form.tab === tab &&
        (hasSettings(form.schema) || Object.keys(step.settings[form.key] ?? {}).length > 0)
    )
  );
  const introduction = $derived(
    tab === 'settings'
      ? (step.body.description ?? summaryOf(step.task.docs_info))
      : 'These are for each image. A cluster reserves them. A single computer keeps to the time limit, and goes by the memory in choosing how many run at once.'
  );
</script>

{#if introduction}<p class="muted small m-0">{introduction}</p>{/if}
{#each forms as form (form.key)}
  {#if forms.length > 1}<h3 class="eyebrow mt-2">{PHASE_TITLES[form.phase]}</h3>{/if}
  {#if form.refusal}
    <p class="notice notice-warning m-0" role="status">
      This task has no form. {form.refusal} Tell its author, and meanwhile add its settings by name.
    </p>
  {:else if !form.schema.properties}
    <p class="muted small m-0">
      This task does not describe its settings. Add them by name, as its documentation gives them.
    </p>
  {/if}
  <SchemaForm
    schema={form.schema}
    values={step.settings[form.key] ?? {}}
    faults={step.faultsOf(form)}
    reserved={tab === 'settings' ? RESERVED_ARGUMENTS : []}
    {marksMissing}
    {known}
    remarks={findings.flatMap(({ field, ...finding }) =>
      field?.startsWith(`${form.key}.`)
        ? { ...finding, path: field.slice(form.key.length + 1) }
        : []
    )}
    onchange={(values) => editor.edit(step, { [form.key]: values })}
  />
{:else}
  <p class="muted m-0">This step has no settings.</p>
{/each}
