import { AlertError, unlessMissing } from '$lib/client/alert-error';
import { api } from '$lib/client/browser';
import { NO_CAPABILITIES } from '$lib/contract/extensions';
import type { LayoutLoad } from './$types';

export const ssr = false;

export const load: LayoutLoad = async () => {
  const [capabilities, user] = await Promise.all([
    api.getCapabilities().catch(unlessMissing),
    api.currentUser().catch((error: unknown) => {
      if (error instanceof AlertError && error.status === 401) return undefined;
      throw error;
    })
  ]);
  return { capabilities: capabilities ?? NO_CAPABILITIES, user };
};
