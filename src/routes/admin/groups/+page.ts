import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => {
  const [groups, users] = await Promise.all([
    api.listUserGroups({ user_ids: true }),
    api.listUsers()
  ]);
  return { groups, users };
};
