import type { RequestEvent } from '@sveltejs/kit';
import { ADDRESS_HEADER, type Backend } from '$lib/contract/endpoint';
import { endpoints } from '$lib/contract/endpoints';
import { signInCookie, tokenOf } from './sign-in';

const REQUEST_HEADERS = ['accept', 'content-type'];
const RESPONSE_HEADERS = [
  'content-type',
  'content-disposition',
  'retry-after',
  'x-accel-buffering'
];

/** `/api/auth` and `/api/admin` lose their prefix, and every path gets the slash that Fractal needs. */
function backendPath(path: string): string {
  if (/^(\/api)?\/openapi\.json$/.test(path)) return '/openapi.json';
  return path.replace(/^\/api(?=\/(auth|admin)(\/|$))/, '').replace(/\/?$/, '/');
}

export function pickHeaders(headers: Headers, names: string[]): Headers {
  return new Headers([...headers].filter(([name]) => names.includes(name)));
}

/** Behind a proxy, PLATEWORK_WEB_ADDRESS_HEADER names the header that holds it, and a request may lack that. */
function addressOf(event: RequestEvent): string {
  try {
    return event.getClientAddress();
  } catch {
    return 'unknown';
  }
}

/** Hands a request to the backend and its reply back, with status and body untouched. */
export async function forward(event: RequestEvent, backend: Backend): Promise<Response> {
  const { request, url } = event;
  const path = backendPath(url.pathname);
  const headers = pickHeaders(request.headers, REQUEST_HEADERS);
  const token = tokenOf(event);
  if (token) headers.set('authorization', `Bearer ${token}`);
  // With this, a body that is too large is refused before it is read.
  const length = request.body && request.headers.get('content-length');
  if (length) headers.set('content-length', length);
  headers.set(ADDRESS_HEADER, addressOf(event));
  const init = { method: request.method, headers, body: request.body, duplex: 'half' };
  const reply = await backend(new Request(url.origin + path + url.search, init));

  const replyHeaders = pickHeaders(reply.headers, RESPONSE_HEADERS);
  replyHeaders.set('cache-control', 'no-store');
  if (path === endpoints.signOut.path) replyHeaders.set('set-cookie', signInCookie(event));
  if (path === endpoints.signIn.path && reply.ok) {
    const { access_token } = endpoints.signIn.response.parse(await reply.clone().json());
    replyHeaders.set('set-cookie', signInCookie(event, access_token));
  }
  return new Response(reply.body, { status: reply.status, headers: replyHeaders });
}
