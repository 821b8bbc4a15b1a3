import { api } from '$lib/client/browser';
import type { PageLoad } from './$types';

export const load: PageLoad = async () => ({ projects: (await api.listProjects()).reverse() });
