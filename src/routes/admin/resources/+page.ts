import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => {
  const [resources, profiles] = await Promise.all([api.listResources(), api.listProfiles()]);
  return { resources, profiles };
};
