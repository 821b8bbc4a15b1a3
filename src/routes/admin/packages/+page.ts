import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => {
  const [{ items }, groups] = await Promise.all([api.listAllTaskGroups(), api.listUserGroups()]);
  return { packages: items, groups };
};
