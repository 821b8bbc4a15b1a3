import { AlertError } from '$lib/client/alert-error';
import { decodeJson } from '$lib/contract/json-text';
import { BODY_LIMITS, limitedBody, TooLarge } from '$lib/contract/request-body';

/** Within the same limits of size and depth as the API's. Undefined if there is none. */
export async function jsonBodyOf(request: Request): Promise<unknown> {
  try {
    const bytes = new Uint8Array(await limitedBody(request, BODY_LIMITS.usual).arrayBuffer());
    return bytes.length > 0 ? decodeJson(bytes, 'The request') : undefined;
  } catch (error) {
    throw new AlertError(
      { detail: (error as Error).message },
      error instanceof TooLarge ? 413 : 422
    );
  }
}
