import { AlertError } from '$lib/client/alert-error';
import { api, readSite } from '$lib/client/browser';
import { NO_CAPABILITIES } from '$lib/contract/extensions';
import type { Site } from '$lib/contract/site';
import type { LayoutLoad } from './$types';

export const ssr = false;

export const load: LayoutLoad = async () => {
  const [capabilities, user] = await Promise.allSettled([api.getCapabilities(), api.currentUser()]);
  const failures = [capabilities, user].flatMap((each) =>
    each.status === 'rejected' && each.reason instanceof AlertError ? each.reason : []
  );
  const outage = failures.find(({ mayPass, status }) => mayPass && status !== 401);
  // A backend that announces what it can do needs no further questions.
  let site: Site = outage ? { problem: outage.message } : {};
  if (!outage && capabilities.status === 'rejected') site = await readSite();
  return {
    site,
    capabilities: capabilities.status === 'fulfilled' ? capabilities.value : NO_CAPABILITIES,
    user: user.status === 'fulfilled' ? user.value : undefined
  };
};
