import type { Reroute } from '@sveltejs/kit';

/** Scripts and sign-in providers that were set up for Fractal use its own paths. */
export const reroute: Reroute = ({ url: { pathname } }) => {
  if (pathname === '/auth/login/oauth2') return '/oauth';
  if (/^\/(auth\/|admin\/v2\/|openapi\.json$)/.test(pathname)) return `/api${pathname}`;
};
