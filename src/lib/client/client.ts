import type { Backend, Call, Endpoint, Reply } from '../contract/endpoint';
import { endpoints, type EndpointName, type Endpoints } from '../contract/endpoints';
import { AlertError } from './alert-error';

/** A function for each endpoint. It resolves to the reply, or throws an `AlertError`. */
export type Client = {
  [Name in EndpointName]: (
    ...call: Record<never, never> extends Call<Endpoints[Name]>
      ? [Call<Endpoints[Name]>?]
      : [Call<Endpoints[Name]>]
  ) => Promise<Reply<Endpoints[Name]>>;
};

export type Send = (path: string, init: RequestInit) => Promise<Response>;

export function addressOf({ path, query }: Endpoint, call: Record<string, unknown>): string {
  const search = new URLSearchParams();
  for (const name of Object.keys(query?.shape ?? {})) {
    if (call[name] !== undefined) search.set(name, String(call[name]));
  }
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) =>
    encodeURIComponent(String(call[name]))
  );
  return search.size > 0 ? `${filled}?${search}` : filled;
}

function formOf(fields: Record<string, string | File | undefined>): BodyInit {
  const given = Object.entries(fields).filter(
    (entry): entry is [string, string | File] => entry[1] !== undefined
  );
  if (given.every(([, value]) => typeof value === 'string'))
    return new URLSearchParams(given as string[][]);
  const form = new FormData();
  for (const [name, value] of given) form.set(name, value);
  return form;
}

function requestOf({ method, isForm, body: schema }: Endpoint, body: unknown): RequestInit {
  if (!schema || body === undefined) return { method };
  if (isForm) return { method, body: formOf(body as Record<string, string | File | undefined>) };
  return { method, body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
}

export function createClient(send: Send): Client {
  const caller =
    (endpoint: Endpoint) =>
    async (call: Record<string, unknown> = {}): Promise<unknown> => {
      const response = await send(addressOf(endpoint, call), requestOf(endpoint, call.body));
      if (!response.ok) throw await AlertError.fromResponse(response);
      if (endpoint.download) return response;
      return endpoint.response ? response.json() : undefined;
    };
  const callers = Object.entries(endpoints).map(([name, endpoint]) => [name, caller(endpoint)]);
  return Object.fromEntries(callers) as Client;
}

/** A client that hands its requests straight to a backend, with no HTTP server in between. */
export function directClient(backend: Backend, token: string): Client {
  return createClient((path, init) => {
    const request = new Request(new URL(path, 'http://localhost'), init);
    request.headers.set('authorization', `Bearer ${token}`);
    return backend(request);
  });
}
