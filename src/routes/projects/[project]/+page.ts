import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async ({ params }) => {
  const ids = { project_id: Number(params.project) };
  const [project, datasets, workflows, templates] = await Promise.all([
    api.getProject(ids),
    api.listDatasets(ids),
    api.listWorkflows(ids),
    api.listTemplates()
  ]);
  return { project, datasets, workflows, templates: templates.items };
};
