import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => ({
  jobs: (await api.listJobs({ log: false })).sort((a, b) => b.id - a.id)
});
