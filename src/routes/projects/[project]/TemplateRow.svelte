<script lang="ts">
  import { invalidateAll } from '$app/navigation';
  import { page } from '$app/state';
  import { api } from '$lib/client/browser';
  import type { TemplateGroup } from '$lib/contract/templates';
  import { readWorkflowFile, type WorkflowFile } from '$lib/contract/workflow-file';
  import DeleteButton from '$lib/ui/DeleteButton.svelte';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import IconButton from '$lib/ui/IconButton.svelte';
  import { downloadJson } from '$lib/ui/json-files';
  import { Latest } from '$lib/ui/latest.svelte';
  import { STARTER } from './starter';

  /** Without a group, it is the built-in template. */
  const { group, use }: { group?: TemplateGroup; use: (file: WorkflowFile) => Promise<void> } =
    $props();

  const errors = new FormErrorHandler();
  const name = $derived(group?.template_name ?? STARTER.name);
  let template_id = $derived(group?.templates[0].template_id);
  const stored = new Latest(() => (template_id ? api.exportTemplate({ template_id }) : undefined));
  const titles = $derived(
    group
      ? stored.value?.data.task_list.map(({ alias, task }) => alias ?? task.name)
      : STARTER.steps.map(({ task }) => task.name)
  );

  const start = async (): Promise<void> =>
    use(template_id ? readWorkflowFile(await api.exportTemplate({ template_id }), name) : STARTER);
</script>

<li aria-label={name}>
  <div class="d-flex align-items-center gap-2">
    <i class="bi bi-journal-bookmark icon-tile me-1" aria-hidden="true"></i>
    <div class="words">
      <b class="text-truncate fw-semibold">{name}</b>
      <span class="muted small text-truncate" title={stored.value?.description}>
        {stored.value?.description ?? titles?.join(' → ')}
      </span>
    </div>
    {#if group && template_id}
      {@const id = template_id}
      <select
        class="form-select form-select-sm w-auto"
        aria-label="Version of {name}"
        bind:value={template_id}
      >
        {#each group.templates as each (each.template_id)}<option value={each.template_id}>
            Version {each.template_version}
          </option>{/each}
      </select>
      <IconButton
        icon="download"
        label="Export the template {name}"
        onclick={() =>
          errors.attempt(async () =>
            downloadJson(name, await api.exportTemplate({ template_id: id }))
          )}
      />
      {#if group.user_email === page.data.user.email}<DeleteButton
          action="Delete"
          {name}
          label="Delete the template {name}"
          consequence="Only the chosen version goes. Workflows that were made from it stay as they are."
          onconfirm={() =>
            errors.attempt(() => api.deleteTemplate({ template_id: id }).then(invalidateAll))}
        />{:else}<span class="chip">From {group.user_email}</span>{/if}
    {:else}
      <span class="chip">Built in</span>
    {/if}
    <button
      class="btn btn-quiet btn-sm"
      aria-label="Use {name}"
      onclick={() => errors.busy || errors.attempt(start)}
    >
      Use
    </button>
  </div>
  <ErrorAlert error={errors.alert} ondismiss={() => errors.clear()} />
</li>

<style>
  li {
    padding: 11px var(--space-3) 11px var(--space-4);
  }
  li:not(:last-child) {
    border-bottom: 1px solid var(--line);
  }
  .words {
    display: grid;
    flex: 1;
    min-width: 0;
  }
</style>
