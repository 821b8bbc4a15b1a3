import { api } from '$lib/client/browser';
import { groupsToShareWith } from '$lib/client/groups';
import type { PageLoad } from './$types';

const RECENT_MS = 24 * 3600 * 1000;

export const load: PageLoad = async ({ parent }) => {
  const [packages, activities, groups] = await Promise.all([
    api.listTaskGroups(),
    api.listActivities({ timestamp_started_min: new Date(Date.now() - RECENT_MS).toISOString() }),
    parent().then(({ capabilities }) => groupsToShareWith(capabilities))
  ]);
  return { packages, groups, activities: activities.sort((a, b) => b.id - a.id) };
};
