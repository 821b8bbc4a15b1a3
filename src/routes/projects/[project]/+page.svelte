<script lang="ts">
  import { goto, invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import ItemRow from '$lib/ui/ItemRow.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { datasetAddress, workbenchAddress } from '../../addresses';
  import type { PageProps } from './$types';

  const { data }: PageProps = $props();

  const project_id = $derived(data.project.id);

  async function createWorkflow(name: string): Promise<void> {
    const { id } = await api.createWorkflow({ project_id, body: { name } });
    await goto(workbenchAddress({ project: project_id, workflow: id }));
  }
</script>

<TopBar trail={[{ name: data.project.name }]} />
<main class="page">
  {#if data.project.description}<p class="muted m-0">{data.project.description}</p>{/if}

  <section aria-labelledby="datasets">
    <h2 id="datasets">Datasets</h2>
    <p class="muted mt-1">
      A dataset holds the images and results of one experiment.
      {#if data.datasets.length === 0}Create one to begin.{/if}
    </p>
    <div class="sheet">
      <ul class="list-unstyled m-0">
        {#each data.datasets as { id: dataset_id, name, zarr_dir } (dataset_id)}
          <ItemRow
            icon="grid-3x3-gap"
            {name}
            detail={zarr_dir}
            href={datasetAddress(project_id, dataset_id)}
            consequence="Its image list and history will be gone for good. The files stay in {zarr_dir}."
            rename={(name) =>
              api.updateDataset({ project_id, dataset_id, body: { name } }).then(invalidateAll)}
            remove={() => api.deleteDataset({ project_id, dataset_id }).then(invalidateAll)}
          />
        {/each}
      </ul>
      <div class="p-3">
        <NameForm
          label="Dataset name"
          placeholder="Name a new dataset"
          action="Create dataset"
          submit={(name) => api.createDataset({ project_id, body: { name } }).then(invalidateAll)}
        />
      </div>
    </div>
  </section>

  <section aria-labelledby="workflows">
    <h2 id="workflows">Workflows</h2>
    <p class="muted mt-1">
      A workflow is a list of steps that you can run on any dataset.
      {#if data.workflows.length === 0}Create one to open the workbench.{/if}
    </p>
    <div class="sheet">
      <ul class="list-unstyled m-0">
        {#each data.workflows as { id: workflow_id, name, task_list } (workflow_id)}
          <ItemRow
            icon="list-ol"
            {name}
            detail={task_list.map((step) => step.alias ?? step.task.name).join(' → ') ||
              'No steps yet'}
            href={workbenchAddress({ project: project_id, workflow: workflow_id })}
            consequence="Its steps and their settings will be gone for good. Results stay in their datasets."
            rename={(name) =>
              api.updateWorkflow({ project_id, workflow_id, body: { name } }).then(invalidateAll)}
            remove={() => api.deleteWorkflow({ project_id, workflow_id }).then(invalidateAll)}
          />
        {/each}
      </ul>
      <div class="p-3">
        <NameForm
          label="Workflow name"
          placeholder="Name a new workflow"
          action="Create workflow"
          submit={createWorkflow}
        />
      </div>
    </div>
  </section>
</main>
