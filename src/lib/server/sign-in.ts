import type { RequestEvent } from '@sveltejs/kit';
import { directClient } from '$lib/client/client';
import { currentBackend } from './backend';

const COOKIE_SECONDS = 30 * 24 * 3600;

/** Browsers share cookies between the ports of a host, so each server needs a name of its own. */
const cookieName = ({ url }: RequestEvent): string => `platework_token_${url.port}`;

/** A bearer header wins over the cookie. */
export function tokenOf(event: RequestEvent): string | undefined {
  const bearer = /^Bearer +(.+)$/i.exec(event.request.headers.get('authorization') ?? '')?.[1];
  const token = bearer ?? event.cookies.get(cookieName(event));
  return token && /^[!-~]+$/.test(token) ? token : undefined;
}

export function cookieOptions(
  { request }: RequestEvent,
  maxAge: number
): Parameters<RequestEvent['cookies']['serialize']>[2] {
  return {
    path: '/',
    httpOnly: true,
    sameSite: 'lax',
    secure: request.headers.get('x-forwarded-proto') === 'https',
    maxAge
  };
}

/** The `set-cookie` header that signs a browser in or, without a token, out. */
export function signInCookie(event: RequestEvent, token?: string): string {
  return event.cookies.serialize(
    cookieName(event),
    token ?? '',
    cookieOptions(event, token ? COOKIE_SECONDS : 0)
  );
}

/** Trades the `?token=` of a link for the cookie, and takes it out of the address bar. */
export async function followSignInLink(event: RequestEvent, token: string): Promise<Response> {
  const isAccepted = await directClient(currentBackend(), token)
    .currentUser()
    .then(Boolean, () => false);
  const target = new URL(event.url);
  target.searchParams.delete('token');
  if (!isAccepted) target.searchParams.set('link', 'refused');
  // A path that starts with two slashes would name another host.
  const headers = new Headers({ location: target.pathname.replace(/^\/+/, '/') + target.search });
  if (isAccepted) headers.set('set-cookie', signInCookie(event, token));
  return new Response(null, { status: 303, headers });
}
