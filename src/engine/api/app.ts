import { Hono, type Context as RequestContext, type MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { z } from 'zod';
import { fieldErrors, type Backend, type Endpoint } from '$lib/contract/endpoint';
import { endpoints, type EndpointName } from '$lib/contract/endpoints';
import { jobEventsPath } from '$lib/contract/extensions';
import { decodeJson } from '$lib/contract/json-text';
import { accountHandlers, isAccepted } from './account';
import type { Context, Handlers } from './context';
import { datasetHandlers } from './datasets';
import { extensionHandlers, streamJobEvents } from './extensions';
import { historyHandlers } from './history';
import { imageHandlers } from './images';
import { jobHandlers } from './jobs';
import { packageHandlers } from './packages';
import { projectHandlers } from './projects';
import { Refusal } from './refusal';
import { stepHandlers } from './steps';
import { taskHandlers } from './tasks';
import { templateHandlers } from './templates';
import { versionHandlers } from './versions';
import { workflowFileHandlers } from './workflow-files';
import { workflowHandlers } from './workflows';

const handlers: Handlers = {
  ...accountHandlers,
  ...projectHandlers,
  ...datasetHandlers,
  ...workflowHandlers,
  ...workflowFileHandlers,
  ...stepHandlers,
  ...versionHandlers,
  ...templateHandlers,
  ...jobHandlers,
  ...historyHandlers,
  ...imageHandlers,
  ...taskHandlers,
  ...packageHandlers,
  ...extensionHandlers
};

const MAX_BODY_BYTES = 32 * 2 ** 20;

/** Only a wheel may be large, and it is not read before the token is checked. */
const limitFor = (name: EndpointName): MiddlewareHandler =>
  name === 'collectPip'
    ? (_, next) => next()
    : bodyLimit({
        maxSize: MAX_BODY_BYTES,
        onError() {
          throw new Refusal(413, `The request is larger than ${MAX_BODY_BYTES / 2 ** 20} MB.`);
        }
      });

const asRoute = (path: string): string => path.replace(/\{(\w+)\}/g, ':$1{[0-9]+}');

async function requireToken(context: Context, { req }: RequestContext): Promise<void> {
  const offered = /^Bearer +(.+)$/i.exec(req.header('authorization') ?? '')?.[1];
  if (!offered || !(await isAccepted(context, offered))) throw new Refusal(401, 'Unauthorized');
}

function validated<T>(part: 'body' | 'query', schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new Refusal(422, fieldErrors(part, result.error));
}

async function readBody({ isForm }: Endpoint, { req }: RequestContext): Promise<unknown> {
  try {
    if (isForm) return await req.parseBody();
    const bytes = new Uint8Array(await req.arrayBuffer());
    return bytes.length > 0 ? decodeJson(bytes, 'The request') : undefined;
  } catch (error) {
    throw new Refusal(422, [
      { type: 'json_invalid', loc: ['body'], msg: (error as Error).message }
    ]);
  }
}

async function serve(
  context: Context,
  name: EndpointName,
  request: RequestContext
): Promise<Response> {
  const endpoint: Endpoint = endpoints[name];
  const { query, body, response, status = 200 } = endpoint;
  if (!endpoint.isPublic) await requireToken(context, request);
  const ids = Object.entries(request.req.param()).map(([key, id]) => [key, Number(id)]);
  const call = {
    ...(query && validated('query', query, request.req.query())),
    ...Object.fromEntries(ids),
    body: body && validated('body', body, await readBody(endpoint, request))
  };
  const handle = handlers[name] as (context: Context, call: unknown) => unknown;
  const reply = await handle(context, call);
  if (reply instanceof Response) return reply;
  return response
    ? Response.json(response.parse(reply), { status })
    : new Response(null, { status });
}

/** The engine's HTTP interface, on fractal-server's own paths. */
export function createApp(context: Context): Backend {
  const app = new Hono();
  for (const name of Object.keys(endpoints) as EndpointName[]) {
    const { method, path } = endpoints[name];
    app.on(method, asRoute(path), limitFor(name), (request) => serve(context, name, request));
  }
  app.get(asRoute(jobEventsPath('{project_id}', '{job_id}')), async (request) => {
    await requireToken(context, request);
    return streamJobEvents(context, request);
  });
  app.notFound((request) => request.json({ detail: 'Not Found' }, 404));
  app.onError((error, request) => {
    if (error instanceof Refusal) {
      return request.json({ detail: error.detail, data: error.data }, error.status);
    }
    console.error(error);
    return request.json({ detail: `Platework could not do that: ${error.message}` }, 500);
  });
  return async (request) => app.fetch(request);
}
