<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import type { TemplateGroup } from '$lib/contract/templates';
  import { readWorkflowFile, type WorkflowFile } from '$lib/contract/workflow-file';
  import { memberOf } from '$lib/forms/schema';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import { pickJsonFile, readJsonFile } from '$lib/ui/json-files';
  import TemplateRow from './TemplateRow.svelte';

  const { groups, use }: { groups: TemplateGroup[]; use: (file: WorkflowFile) => Promise<void> } =
    $props();

  const errors = new FormErrorHandler();

  async function keep(file: File): Promise<void> {
    const json = await readJsonFile(file, file.name);
    const { name, description, steps } = readWorkflowFile(json, file.name);
    const obsolete = steps.findIndex((step) => step.obsolete);
    if (obsolete >= 0)
      throw new Error(
        `Step ${obsolete + 1} cannot be kept. ${steps[obsolete].obsolete} Import the file as a workflow instead.`
      );
    const data = {
      name,
      description,
      task_list: steps.map(({ task, settings }) => ({ ...settings, task }))
    };
    const version = Number(memberOf(json, 'version') ?? 1);
    await api.importTemplate({ body: { name, version, description, data } }).then(invalidateAll);
  }
</script>

<section aria-labelledby="templates">
  <h2 id="templates">Templates</h2>
  <p class="muted mt-1">
    Start a workflow from one of these. To make your own, open a workflow and choose Share, or
    <button
      class="link-button"
      onclick={() => pickJsonFile().then((file) => errors.attempt(() => keep(file)))}
    >
      import a template
    </button>.
  </p>
  <div class="sheet">
    <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
    <ul class="list-unstyled m-0">
      {#each groups as group (group.templates[0].template_id)}<TemplateRow {group} {use} />{/each}
      <TemplateRow {use} />
    </ul>
  </div>
</section>
