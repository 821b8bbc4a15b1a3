<script lang="ts">
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import { groupsToShareWith } from '$lib/client/groups';
  import type { Workflow } from '$lib/contract/replies';
  import AudienceSelect from '$lib/ui/AudienceSelect.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { downloadJson } from '$lib/ui/json-files';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import { Latest } from '$lib/ui/latest.svelte';
  import type { WorkflowEditor } from './editing/workflow-editor.svelte';
  import PaneHeading from './PaneHeading.svelte';
  import { may } from './rights';

  const { workflow, editor }: { workflow: Workflow; editor: WorkflowEditor } = $props();

  const exporting = new FormErrorHandler();
  const errors = new FormErrorHandler(['name', 'description']);
  let name = $derived(workflow.name);
  let description = $derived(workflow.description ?? '');
  const groups = new Latest(() => groupsToShareWith(page.data.capabilities));
  let groupId: number | null = $state(null);
  /** Someone who only looks has nothing to save. */
  const isSaved = async (): Promise<boolean> => !may('Edit') || editor.saveWhole();
  let saved: string | undefined = $state();

  async function exportFile(): Promise<void> {
    if (await isSaved()) downloadJson(workflow.name, await api.exportWorkflow(editor.store.ids));
  }

  async function saveTemplate(): Promise<void> {
    saved = undefined;
    if (!(await isSaved())) return;
    const [{ items }, { email }] = await Promise.all([api.listTemplates(), api.currentUser()]);
    const earlier = items.find(
      (group) => group.template_name === name.trim() && group.user_email === email
    );
    const version = (earlier?.templates[0].template_version ?? 0) + 1;
    const body = { name, version, description: description.trim() || null };
    const template = await api.createTemplate({
      workflow_id: workflow.id,
      user_group_id: groupId ?? undefined,
      body
    });
    saved = `Saved as version ${version} of “${template.name}”. Every project's page offers it.`;
  }
</script>

<PaneHeading title="Share this workflow" />

<section class="form-card">
  <h3>As a file</h3>
  <p class="muted small m-0">
    It holds the steps and their settings, and opens in Platework and in Fractal.
  </p>
  <button class="btn btn-quiet me-auto" onclick={() => exporting.attempt(exportFile)}>
    <i class="bi bi-download" aria-hidden="true"></i> Export workflow
  </button>
  <ErrorAlert error={exporting.alert} />
</section>

<form
  class="form-card"
  onsubmit={(event) => (event.preventDefault(), errors.busy || errors.attempt(saveTemplate))}
>
  <h3>As a template</h3>
  <p class="muted small m-0">
    New workflows can start from it. Saving under the same name adds a version.
  </p>
  <LabelledText label="Template name" bind:value={name} error={errors.fields.name} />
  <LabelledText
    label="What it is for"
    isLong
    bind:value={description}
    error={errors.fields.description}
  />
  {#if groups.value?.length}
    <div class="d-flex align-items-center gap-2">
      <span class="fw-medium" aria-hidden="true">For</span>
      <AudienceSelect
        label="Who may use the template"
        groups={groups.value}
        value={groupId}
        onchange={(id) => (groupId = id)}
      />
    </div>
  {/if}
  <button class="btn btn-quiet me-auto">Save as template</button>
  <ErrorAlert error={errors.alert} />
  {#if saved}<p class="notice notice-success m-0" role="status">{saved}</p>{/if}
</form>
