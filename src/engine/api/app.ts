import { Hono, type Context as RequestContext } from 'hono';
import type { z } from 'zod';
import { ADDRESS_HEADER, fieldErrors, type Backend, type Endpoint } from '$lib/contract/endpoint';
import { endpoints, type EndpointName } from '$lib/contract/endpoints';
import { BODY_LIMITS, limitedBody, limitedJson, TooLarge } from '$lib/contract/request-body';
import { explainFailure, isOutOfSpace } from '$lib/disk/failures';
import type { Caller } from '../accounts/tokens';
import { requireAccess } from './access';
import type { Context, PublicContext, Services } from './context';
import { handlers } from './handlers';
import { Refusal } from './refusal';

const asRoute = (path: string): string => path.replace(/\{(\w+)\}/g, ':$1{[0-9]+}');

function validated<T>(part: 'body' | 'query', schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new Refusal(422, fieldErrors(part, result.error));
}

async function readBody({ isForm, access }: Endpoint, request: Request): Promise<unknown> {
  const limit =
    access === 'public' ? BODY_LIMITS.signIn : isForm ? BODY_LIMITS.wheel : BODY_LIMITS.usual;
  try {
    if (!isForm) return await limitedJson(request, limit);
    const body = limitedBody(request, limit);
    return /form/.test(request.headers.get('content-type') ?? '')
      ? Object.fromEntries(await body.formData())
      : {};
  } catch (error) {
    if (error instanceof TooLarge) throw new Refusal(413, error.message);
    throw new Refusal(422, [
      { type: 'json_invalid', loc: ['body'], msg: (error as Error).message }
    ]);
  }
}

async function admit(
  services: Services,
  { access }: Endpoint,
  { req }: RequestContext
): Promise<PublicContext | Context> {
  const offered = /^Bearer +(.+)$/i.exec(req.header('authorization') ?? '')?.[1] ?? '';
  const address = req.header(ADDRESS_HEADER) ?? 'here';
  const identify = (): Caller | undefined =>
    offered ? services.tokens.callerOf(offered) : undefined;
  function check(caller: Caller | undefined): Caller {
    if (!caller) throw new Refusal(401, 'Unauthorized');
    requireAccess(services, caller, access, Number(req.param('project_id')));
    return caller;
  }
  const caller = identify();
  if (!caller || caller.tokenId)
    await services.rates.admit(caller ? `user ${caller.user.id}` : address);
  if (access === 'public') return { ...services, address };
  return { ...services, address, ...check(caller), checkAgain: () => void check(identify()) };
}

async function serve(
  services: Services,
  name: EndpointName,
  request: RequestContext
): Promise<Response> {
  const endpoint: Endpoint = endpoints[name];
  const { query, body, response, status = 200 } = endpoint;
  const context = await admit(services, endpoint, request);
  const ids = Object.entries(request.req.param()).map(([key, id]) => [key, Number(id)]);
  const call = {
    ...(query && validated('query', query, request.req.query())),
    ...Object.fromEntries(ids),
    body: body && validated('body', body, await readBody(endpoint, request.req.raw))
  };
  // A body can be sent as slowly as its sender likes.
  if (body && 'checkAgain' in context) context.checkAgain();
  const handle = handlers[name] as (context: PublicContext, call: unknown) => unknown;
  const reply = await handle(context, call);
  if (reply instanceof Response) return reply;
  return response
    ? Response.json(response.parse(reply), { status })
    : new Response(null, { status });
}

/** The engine's HTTP interface, on fractal-server's own paths. */
export function createApp(services: Services): Backend {
  const app = new Hono();
  for (const name of Object.keys(endpoints) as EndpointName[]) {
    const { method, path } = endpoints[name];
    app.on(method, asRoute(path), (request) => serve(services, name, request));
  }
  app.notFound((request) => request.json({ detail: 'Not Found' }, 404));
  app.onError((error, request) => {
    if (error instanceof Refusal)
      return request.json({ detail: error.detail, data: error.data }, error.status, error.headers);
    if (isOutOfSpace(error))
      return request.json({ detail: `That was not saved. ${explainFailure(error)}` }, 507);
    console.error(error);
    return request.json({ detail: `Platework could not do that: ${error.message}` }, 500);
  });
  return async (request) => app.fetch(request);
}
