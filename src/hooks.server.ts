import type { Handle, ServerInit } from '@sveltejs/kit';
import { building } from '$app/environment';
import { currentBackend } from '$lib/server/backend';
import { isFromOtherOrigin } from '$lib/server/same-origin';
import { followSignInLink } from '$lib/server/sign-in';

// Opened at once, so that a faulty database stops the command before it prints a link.
export const init: ServerInit = async () => {
  if (building) return;
  currentBackend();
  // SvelteKit would load these on the first request for a plate, which then waits for them.
  await Promise.all([
    import('$lib/server/batch-read'),
    import('$lib/server/edit-store'),
    import('$lib/server/file-response')
  ]);
};

export const handle: Handle = async ({ event, resolve }) => {
  const { request, route, url } = event;
  const token = url.searchParams.get('token');
  if (token !== null && request.method === 'GET') return followSignInLink(event, token);
  const isService = /^\/(api|data|edits|folders|sources|checks|previews)/.test(route.id ?? '');
  if (isService && isFromOtherOrigin(request)) {
    return Response.json(
      { detail: 'Requests from other sites are not accepted.' },
      { status: 403 }
    );
  }
  const response = await resolve(event);
  // Pages get their policy from svelte.config.js. Whatever else a browser is led to open can do nothing.
  if (isService)
    response.headers.set('content-security-policy', "default-src 'none'; sandbox allow-downloads");
  response.headers.set('x-content-type-options', 'nosniff');
  response.headers.set('x-frame-options', 'SAMEORIGIN');
  response.headers.set('referrer-policy', 'same-origin');
  return response;
};
