import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => {
  const [users, profiles] = await Promise.all([api.listUsers(), api.listProfiles()]);
  return { users, profiles };
};
