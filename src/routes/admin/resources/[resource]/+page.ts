import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async ({ params }) => {
  return {
    resource:
      params.resource === 'new'
        ? undefined
        : await api.getResource({ resource_id: Number(params.resource) })
  };
};
