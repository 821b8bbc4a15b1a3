import type { Reroute } from '@sveltejs/kit';

/** Scripts written for fractal-server sign in at `/auth`, without the prefix that pages use. */
export const reroute: Reroute = ({ url }) =>
  url.pathname.startsWith('/auth/') ? `/api${url.pathname}` : undefined;
