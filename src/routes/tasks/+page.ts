import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

const RECENT_MS = 24 * 3600 * 1000;

export const load: PageLoad = async () => {
  const [packages, activities] = await Promise.all([
    api.listTaskGroups(),
    api.listActivities({ timestamp_started_min: new Date(Date.now() - RECENT_MS).toISOString() })
  ]);
  return { packages, activities: activities.sort((a, b) => b.id - a.id) };
};
