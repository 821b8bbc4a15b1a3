import { error, type RequestEvent } from '@sveltejs/kit';
import { AlertError } from '$lib/client/alert-error';
import { currentBackend } from './backend';
import { currentSettings } from './settings';
import { cookieOptions, signInCookie } from './sign-in';

// fractal-server speaks to the provider. It hands out cookies for its own host, so they are relayed.

const ATTEMPT_COOKIE = 'platework_oauth';
const ATTEMPT_SECONDS = 900;

function cookieIn({ headers }: Response, name: string): string | undefined {
  const line = headers.getSetCookie().find((each) => each.startsWith(`${name}=`));
  return line?.slice(name.length + 1).split(';')[0];
}

async function ask({ url }: RequestEvent, step: string, cookie = ''): Promise<Response> {
  const client = currentSettings().fractal?.oauthClient;
  if (!client) error(404, 'This install has no sign-in through another site.');
  const reply = await currentBackend()(
    new Request(`${url.origin}/auth/${encodeURIComponent(client)}/${step}`, { headers: { cookie } })
  );
  if (!reply.ok) throw await AlertError.fromResponse(reply);
  return reply;
}

const redirectWith = (location: string, ...cookies: string[]): Response =>
  new Response(null, {
    status: 303,
    headers: [
      ['location', location],
      ...cookies.map((each): [string, string] => ['set-cookie', each])
    ]
  });

/** Only a page of ours, however it was written. */
function ownPage(wanted: string | null): string {
  const { pathname, search } = URL.parse(wanted ?? '/', 'http://localhost') ?? {
    pathname: '/',
    search: ''
  };
  return `/${pathname.replace(/^[/\\]+/, '')}${search}`;
}

async function begin(event: RequestEvent): Promise<Response> {
  const reply = await ask(event, 'authorize/');
  const attempt = new URLSearchParams({
    guard: cookieIn(reply, 'fastapiusersoauthcsrf') ?? '',
    next: ownPage(event.url.searchParams.get('next'))
  });
  const cookie = event.cookies.serialize(
    ATTEMPT_COOKIE,
    String(attempt),
    cookieOptions(event, ATTEMPT_SECONDS)
  );
  return redirectWith((await reply.json()).authorization_url, cookie);
}

async function finish(event: RequestEvent): Promise<Response> {
  const attempt = new URLSearchParams(event.cookies.get(ATTEMPT_COOKIE));
  const guard = encodeURIComponent(attempt.get('guard') ?? '');
  const token = cookieIn(
    await ask(event, `callback/${event.url.search}`, `fastapiusersoauthcsrf=${guard}`),
    'fastapiusersauth'
  );
  if (!token) throw new AlertError('The Fractal server gave no token.');
  const cleared = event.cookies.serialize(ATTEMPT_COOKIE, '', cookieOptions(event, 0));
  return redirectWith(ownPage(attempt.get('next')), signInCookie(event, token), cleared);
}

/** Sends the browser to the provider or, when it comes back from there, signs it in. */
export async function answerOAuth(event: RequestEvent): Promise<Response> {
  const isBack = ['code', 'state', 'error'].some((name) => event.url.searchParams.has(name));
  try {
    return await (isBack ? finish(event) : begin(event));
  } catch (failure) {
    if (!(failure instanceof AlertError)) throw failure;
    return redirectWith(`/?${new URLSearchParams({ oauth: failure.message.slice(0, 500) })}`);
  }
}
