import { page } from '$app/state';
import type { Rights } from '$lib/contract/rights';

/** In the project that is open. While the page is being left, it has none. */
export const may = (what: 'Edit' | 'Run'): boolean =>
  !!(page.data.rights as Rights | undefined)?.[`may${what}`];
