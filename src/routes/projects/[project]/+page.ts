import { api } from '$lib/client/browser';
import { hasOthers, rightsOf } from '$lib/contract/rights';
import type { PageLoad } from './$types';

export const load: PageLoad = async ({ params, parent }) => {
  const ids = { project_id: Number(params.project) };
  const [project, datasets, workflows, templates] = await Promise.all([
    api.getProject(ids),
    api.listDatasets(ids),
    api.listWorkflows(ids),
    api.listTemplates()
  ]);
  const [access, { user, capabilities }] = await Promise.all([api.getAccess(ids), parent()]);
  const guests = access.is_owner && hasOthers(capabilities) ? await api.listGuests(ids) : undefined;
  return {
    project,
    datasets,
    workflows,
    templates: templates.items,
    rights: rightsOf(access, user),
    guests
  };
};
