import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async ({ parent }) => {
  const [account, profile, { capabilities }] = await Promise.all([
    api.currentUser({ group_ids_names: true }),
    api.getProfileInfo(),
    parent()
  ]);
  const isSelfServed =
    capabilities.own_accounts && account.is_verified && profile.has_profile && !account.is_guest;
  return { account, profile, tokens: isSelfServed ? await api.listTokens() : undefined };
};
