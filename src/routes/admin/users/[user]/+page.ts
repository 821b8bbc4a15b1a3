import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async ({ params }) => {
  const [account, profiles, groups] = await Promise.all([
    params.user === 'new' ? undefined : api.getUser({ user_id: Number(params.user) }),
    api.listProfiles(),
    api.listUserGroups()
  ]);
  return { account, profiles, groups };
};
