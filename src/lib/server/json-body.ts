import { AlertError } from '$lib/client/alert-error';
import { BODY_LIMITS, limitedJson, TooLarge } from '$lib/contract/request-body';

/** Within the same limits of size and depth as the API's. Undefined if there is none. */
export async function jsonBodyOf(request: Request): Promise<unknown> {
  try {
    return await limitedJson(request, BODY_LIMITS.usual);
  } catch (error) {
    throw new AlertError(
      { detail: (error as Error).message },
      error instanceof TooLarge ? 413 : 422
    );
  }
}
