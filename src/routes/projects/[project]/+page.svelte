<script lang="ts">
  import { goto, invalidateAll } from '$app/navigation';
  import { api } from '$lib/client/browser';
  import { newestOf } from '$lib/contract/replies';
  import { datasetImport } from '$lib/contract/requests';
  import { readWorkflowFile, type WorkflowFile } from '$lib/contract/workflow-file';
  import { freeName } from '$lib/text/names';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import ItemRow from '$lib/ui/ItemRow.svelte';
  import { pickJsonFile, readJsonFile } from '$lib/ui/json-files';
  import NameForm from '$lib/ui/NameForm.svelte';
  import TopBar from '$lib/ui/TopBar.svelte';
  import { datasetAddress, jobsAddress, workbenchAddress } from '../../addresses';
  import type { PageProps } from './$types';
  import GuestNote from './GuestNote.svelte';
  import { ImportReview } from './import-review.svelte';
  import ImportPanel from './ImportPanel.svelte';
  import Sharing from './Sharing.svelte';
  import Templates from './Templates.svelte';

  const { data }: PageProps = $props();

  const project_id = $derived(data.project.id);
  const { mayEdit } = $derived(data.rights);
  const place = $derived({ project: project_id, dataset: newestOf(data.datasets)?.id });

  const ifEditable = <Action,>(action: Action): Action | undefined =>
    mayEdit ? action : undefined;

  async function createWorkflow(name: string): Promise<void> {
    const { id } = await api.createWorkflow({ project_id, body: { name } });
    await goto(workbenchAddress({ ...place, workflow: id }));
  }

  const importing = new FormErrorHandler();
  let pending: ImportReview | undefined = $state.raw();

  async function finishImport(review: ImportReview, name: string): Promise<void> {
    const body = { name, description: review.file.description, task_list: await review.steps() };
    const { id, task_list } = await api.importWorkflow({ project_id, body });
    await goto(workbenchAddress({ ...place, workflow: id, step: task_list[0]?.id }));
  }

  async function beginImport(file: WorkflowFile): Promise<void> {
    const review = new ImportReview(file, await api.listTaskGroups());
    if (review.undecided > 0) pending = review;
    else await finishImport(review, freeName(file.name, data.workflows));
  }

  const datasetImporting = new FormErrorHandler();

  async function importDataset(file: File): Promise<void> {
    const body = datasetImport.safeParse(await readJsonFile(file, file.name)).data;
    if (!body)
      throw new Error(
        `${file.name} is not an exported dataset, which has a name, a zarr_dir and images.`
      );
    await api.importDataset({ project_id, body }).then(invalidateAll);
  }

  async function importFile(): Promise<void> {
    const file = await pickJsonFile();
    await importing.attempt(async () =>
      beginImport(readWorkflowFile(await readJsonFile(file, file.name), file.name))
    );
  }
</script>

<TopBar trail={[{ name: data.project.name }]}>
  <a class="btn btn-plain" href={jobsAddress({ project: project_id })}>
    <i class="bi bi-clock-history" aria-hidden="true"></i> Jobs
  </a>
</TopBar>
<main class="page">
  {#if pending}
    {@const review = pending}
    <ImportPanel
      {review}
      suggestedName={freeName(review.file.name, data.workflows)}
      submit={(name) => finishImport(review, name)}
      onclose={() => (pending = undefined)}
    />
  {:else}
    {#if !data.rights.isOwner}<GuestNote {project_id} rights={data.rights} />{/if}
    {#if data.project.description}<p class="muted m-0">{data.project.description}</p>{/if}

    <section aria-labelledby="datasets">
      <h2 id="datasets">Datasets</h2>
      <p class="muted mt-1">
        A dataset holds the images and results of one experiment.
        {#if data.datasets.length === 0 && mayEdit}Create one to begin.{/if}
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
              rename={ifEditable((name: string) =>
                api.updateDataset({ project_id, dataset_id, body: { name } }).then(invalidateAll)
              )}
              remove={ifEditable(() =>
                api.deleteDataset({ project_id, dataset_id }).then(invalidateAll)
              )}
            />
          {/each}
        </ul>
        {#if mayEdit}<div class="d-flex align-items-start gap-2 p-3">
            <NameForm
              label="Dataset name"
              placeholder="Name a new dataset"
              action="Create dataset"
              submit={(name) =>
                api.createDataset({ project_id, body: { name } }).then(invalidateAll)}
            />
            <button
              class="btn btn-quiet"
              onclick={() =>
                pickJsonFile().then((file) => datasetImporting.attempt(() => importDataset(file)))}
            >
              <i class="bi bi-upload" aria-hidden="true"></i> Import dataset
            </button>
          </div>{/if}
        <ErrorAlert error={datasetImporting.alert} ondismiss={() => datasetImporting.clear()} />
      </div>
    </section>

    <section aria-labelledby="workflows">
      <h2 id="workflows">Workflows</h2>
      <p class="muted mt-1">
        A workflow is a list of steps that you can run on any dataset.
        {#if data.workflows.length === 0 && mayEdit}Create one to open the workbench.{/if}
      </p>
      <div class="sheet">
        <ul class="list-unstyled m-0">
          {#each data.workflows as { id: workflow_id, name, task_list } (workflow_id)}
            <ItemRow
              icon="list-ol"
              {name}
              detail={task_list.map((step) => step.alias ?? step.task.name).join(' → ') ||
                'No steps yet'}
              href={workbenchAddress({ ...place, workflow: workflow_id })}
              consequence="Its steps and their settings will be gone for good. Results stay in their datasets."
              rename={ifEditable((name: string) =>
                api.updateWorkflow({ project_id, workflow_id, body: { name } }).then(invalidateAll)
              )}
              remove={ifEditable(() =>
                api.deleteWorkflow({ project_id, workflow_id }).then(invalidateAll)
              )}
            />
          {/each}
        </ul>
        {#if mayEdit}<div class="d-flex align-items-start gap-2 p-3">
            <NameForm
              label="Workflow name"
              placeholder="Name a new workflow"
              action="Create workflow"
              submit={createWorkflow}
            />
            <button class="btn btn-quiet" onclick={importFile}>
              <i class="bi bi-upload" aria-hidden="true"></i> Import workflow
            </button>
          </div>{/if}
        <ErrorAlert error={importing.alert} ondismiss={() => importing.clear()} />
      </div>
    </section>

    {#if data.guests}<Sharing {project_id} guests={data.guests} />{/if}
    {#if mayEdit}<Templates groups={data.templates} use={beginImport} />{/if}
  {/if}
</main>
