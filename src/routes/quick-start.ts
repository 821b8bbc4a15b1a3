import { api } from '$lib/client/browser';
import { installedTasks, nameOf } from '$lib/contract/catalogue';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { WorkflowImport } from '$lib/contract/requests';
import { matchStep } from '$lib/contract/workflow-file';
import { freeName, safeName } from '$lib/text/names';
import type { WorkbenchPlace } from './addresses';

/** Makes a project that holds one empty dataset and one workflow. */
async function startProject(
  name: string,
  datasetName: string,
  definition: WorkflowImport
): Promise<Record<'project' | 'workflow' | 'dataset', number>> {
  const body = {
    name: freeName(name, await api.listProjects()),
    description: definition.description
  };
  const { id: project_id } = await api.createProject({ body });
  const dataset = await api.createDataset({ project_id, body: { name: datasetName } });
  const workflow = await api.importWorkflow({ project_id, body: definition });
  return { project: project_id, workflow: workflow.id, dataset: dataset.id };
}

export async function startExample(): Promise<WorkbenchPlace> {
  const place = await startProject('Synthetic example', 'Synthetic plate', await api.makeExample());
  const ids = { project_id: place.project, workflow_id: place.workflow, dataset_id: place.dataset };
  await api.submitJob({ ...ids, body: {} });
  return place;
}

/** Starts a workflow whose first step converts the source at `path`, or imports it. */
export async function startAnalysis(path: string, imports: boolean): Promise<WorkbenchPlace> {
  const name = imports ? 'Import OME-Zarr' : 'Convert images';
  const wanted = { task: { pkg_name: BUILT_IN_PACKAGE, name }, settings: {} };
  const { exact } = matchStep(
    wanted,
    installedTasks(await api.listTaskGroups({ only_active: true }))
  );
  if (!exact)
    throw new Error(
      "This server does not have Platework's own tasks. Create a project and use one of its converters, or ask its administrator to add them."
    );
  const task = nameOf(exact);
  return startProject(safeName(path), 'Plate', {
    name: 'Analysis',
    task_list: [{ task, args_non_parallel: imports ? { path } : { sources: [{ path }] } }]
  });
}
