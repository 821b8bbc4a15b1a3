import { decodeJson } from '$lib/text/json';

const MEGABYTE = 2 ** 20;

export const BODY_LIMITS = { signIn: MEGABYTE / 64, usual: 32 * MEGABYTE, wheel: 1024 * MEGABYTE };

export class TooLarge extends Error {
  constructor(limit: number) {
    const size = limit < MEGABYTE ? `${limit / 1024} kB` : `${limit / MEGABYTE} MB`;
    super(`The request is larger than ${size}. Send it in parts.`);
  }
}

/** The body, as something to be read in any way. It throws `TooLarge` as soon as that is known. */
export function limitedBody({ body, headers }: Request, limit: number): Response {
  if (Number(headers.get('content-length')) > limit) throw new TooLarge(limit);
  let length = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(bytes, passed) {
      if ((length += bytes.length) > limit) throw new TooLarge(limit);
      passed.enqueue(bytes);
    }
  });
  // Cancelling would close the connection before the refusal is sent.
  return new Response(body?.pipeThrough(counter, { preventCancel: true }), { headers });
}

/** Undefined if there is no body. */
export async function limitedJson(request: Request, limit: number): Promise<unknown> {
  const bytes = new Uint8Array(await limitedBody(request, limit).arrayBuffer());
  return bytes.length > 0 ? decodeJson(bytes, 'The request') : undefined;
}
