import type { z } from 'zod';

/**
 * Who may call a route. An `account` need only be active. A `reader` is also verified and has a profile,
 * and a `user` is a reader who is no guest. The next four are standings in the project that the path names.
 */
export type Access =
  'public' | 'account' | 'reader' | 'user' | 'r' | 'rw' | 'rwx' | 'owner' | 'admin';

/** One route. The engine serves it, and the client calls it, from this same description. */
export interface Endpoint {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** As fractal-server spells it. Every `{parameter}` is an integer id. */
  path: string;
  access: Access;
  query?: z.ZodObject;
  body?: z.ZodType;
  /** The body is sent as a form and not as JSON. */
  isForm?: boolean;
  /** Absent when the reply has no body. */
  response?: z.ZodType;
  /** The reply is a file of this media type. */
  download?: string;
  status?: 201 | 202 | 204;
}

type PathParameters<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Record<Name, number> & PathParameters<Rest>
  : unknown;

type Parameters<E extends Endpoint> = PathParameters<E['path']> &
  (E extends { query: infer Query } ? z.output<Query> : unknown);

/** What a caller passes: path and query parameters side by side, and the `body`. */
export type Call<E extends Endpoint> = Parameters<E> &
  (E extends { body: infer Body } ? { body: z.input<Body> } : unknown);

/** The same once it is validated, with defaults filled in. */
export type ValidCall<E extends Endpoint> = Parameters<E> &
  (E extends { body: infer Body } ? { body: z.output<Body> } : unknown);

export type Reply<E extends Endpoint> = E extends { response: infer Schema }
  ? z.output<Schema>
  : E extends { download: string }
    ? Response
    : undefined;

/** The backend seam: the embedded engine, or a fractal-server. */
export type Backend = (request: Request) => Promise<Response>;

/** Tells the backend which machine a request comes from. */
export const ADDRESS_HEADER = 'x-real-ip';

/** One entry of a 422 reply, as FastAPI writes it. */
export interface FieldError {
  type: string;
  loc: (string | number)[];
  msg: string;
}

export function fieldErrors(part: 'body' | 'query' | 'path', error: z.ZodError): FieldError[] {
  return error.issues.flatMap((issue) => {
    const loc = [part, ...(issue.path as (string | number)[])];
    if (issue.code === 'unrecognized_keys') {
      const msg = 'This field is not known.';
      return issue.keys.map((key) => ({ type: 'extra_forbidden', loc: [...loc, key], msg }));
    }
    return issue.code === 'invalid_type' && issue.message.endsWith('received undefined')
      ? { type: 'missing', loc, msg: 'This field is required.' }
      : { type: 'value_error', loc, msg: issue.message };
  });
}
