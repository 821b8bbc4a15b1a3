import { api } from '$lib/client/browser';
import { hasOthers } from '$lib/contract/rights';
import type { PageLoad } from './$types';

export const load: PageLoad = async ({ parent }) => {
  const [own, shared, invitations] = await Promise.all([
    api.listProjects(),
    api.listProjects({ is_owner: false }),
    parent().then(({ capabilities }) => (hasOthers(capabilities) ? api.listInvitations() : []))
  ]);
  const withAccess = shared.map(async (project) => ({
    ...project,
    access: await api.getAccess({ project_id: project.id })
  }));
  return { own, shared: await Promise.all(withAccess), invitations };
};
