import type { FieldError } from '$lib/contract/endpoint';

/** A request that is turned down, with the status and body that fractal-server would give. */
export class Refusal extends Error {
  readonly headers: Record<string, string> = {};

  constructor(
    readonly status: 400 | 401 | 403 | 404 | 405 | 412 | 413 | 422 | 429,
    readonly detail: string | FieldError[],
    readonly data?: unknown
  ) {
    super(typeof detail === 'string' ? detail : 'The request is not valid.');
  }
}

export function found<T>(row: T | undefined, what: string): T {
  if (row === undefined) throw new Refusal(404, `${what} was not found. It may have been deleted.`);
  return row;
}

/** Conflicts are 422 in Fractal's contract, as invalid input is. */
export function conflict(message: string): never {
  throw new Refusal(422, message);
}

export function refuseField(field: string, msg: string): never {
  throw new Refusal(422, [{ type: 'value_error', loc: ['body', field], msg }]);
}

export function forbid(message: string): never {
  throw new Refusal(403, message);
}
