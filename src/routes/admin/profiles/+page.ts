import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => {
  const [profiles, resources, users] = await Promise.all([
    api.listProfiles(),
    api.listResources(),
    api.listUsers()
  ]);
  return { profiles, resources, users };
};
