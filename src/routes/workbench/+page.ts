import { redirect } from '@sveltejs/kit';
import { api } from '$lib/client/browser';
import { installedTasks } from '$lib/contract/catalogue';
import { newestOf } from '$lib/contract/replies';
import { rightsOf } from '$lib/contract/rights';
import { projectAddress } from '../addresses';
import type { PageLoad } from './$types';

// The step is not read here, so choosing another does not load the page again.
export const load: PageLoad = async ({ url: { searchParams }, parent }) => {
  const [project_id, workflow_id, dataset_id] = ['project', 'workflow', 'dataset'].map((name) =>
    Number(searchParams.get(name))
  );
  if (!project_id) redirect(307, '/');
  if (!workflow_id) redirect(307, projectAddress(project_id));
  const [workflow, datasets, packages, access, { user }] = await Promise.all([
    api.getWorkflow({ project_id, workflow_id }),
    api.listDatasets({ project_id }),
    api.listTaskGroups({ only_active: true }),
    api.getAccess({ project_id }),
    parent()
  ]);
  const dataset = dataset_id
    ? await api.getDataset({ project_id, dataset_id })
    : newestOf(datasets);
  return {
    workflow,
    datasets,
    dataset,
    tasks: installedTasks(packages),
    rights: rightsOf(access, user)
  };
};
