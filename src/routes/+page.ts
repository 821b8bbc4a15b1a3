import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => {
  const [own, shared] = await Promise.all([
    api.listProjects(),
    api.listProjects({ is_owner: false })
  ]);
  return { projects: [...own, ...shared] };
};
