import { FetchStore } from 'zarrita';
import { StoreError } from './errors';
import { childSegments, type Store } from './store';

/** Why a server refused, in its own words where it gives them as `{ detail }`. */
export async function refusal(response: Response): Promise<string> {
  const body: unknown = await response.json().catch(() => null);
  const detail = body && typeof body === 'object' && 'detail' in body ? body.detail : undefined;
  return typeof detail === 'string' ? detail : `The server answered ${response.status}.`;
}

/** A browser gives one error for both causes. Only a server that is there answers a blind request. */
async function explainFailure(url: string): Promise<string> {
  const isElsewhere = new URL(url).origin !== globalThis.location?.origin;
  const blind =
    isElsewhere && (await fetch(url, { method: 'HEAD', mode: 'no-cors' }).catch(() => undefined));
  return blind && blind.type === 'opaque'
    ? 'is on a server that does not let other sites read it (CORS). Ask its owner to allow that, or download it and open the copy.'
    : 'could not be reached: the connection failed. Check the address and your network.';
}

/** Runs a transfer and explains a failure after its answer has begun. */
export async function explained<T>(location: string, transfer: () => Promise<T>): Promise<T> {
  try {
    return await transfer();
  } catch (cause) {
    if (!(cause instanceof Error) || cause instanceof StoreError || cause.name === 'AbortError')
      throw cause;
    if (cause.message.includes('Range header')) {
      throw new StoreError(
        location,
        'is sharded, but its server cannot send parts of files (ranges).',
        { cause }
      );
    }
    throw new StoreError(location, 'could not be read: the connection was dropped.', { cause });
  }
}

/** `fetch`, with the cause named if no answer comes at all. */
export async function reach(request: Request, location: string): Promise<Response> {
  return fetch(request).catch(async (cause: unknown) => {
    throw request.signal.aborted
      ? cause
      : new StoreError(location, await explainFailure(request.url), { cause });
  });
}

/**
 * Buckets without public listing answer 403 for what is absent, so that counts as missing.
 * `onForbidden` hears the server's reason, to judge whether it meant more.
 */
export function httpStore(
  url: string,
  location: string = url,
  onForbidden?: (reason: string) => void
): Store {
  let files: FetchStore | undefined;
  const open = (): FetchStore =>
    (files ??= new FetchStore(url, {
      async fetch(request) {
        const response = await reach(request, location);
        if (response.ok || response.status === 404) return response;
        const reason = await refusal(response);
        if (response.status !== 403) throw new StoreError(location, `could not be read. ${reason}`);
        onForbidden?.(reason);
        return new Response(null, { status: 404 });
      }
    }));
  return {
    location,
    get: (key, options) => explained(location, () => open().get(key, options)),
    getRange: (key, range, options) =>
      explained(location, () => open().getRange(key, range, options)),
    child(path) {
      const segments = childSegments(location, path);
      const tail = segments.map((segment) => `/${encodeURIComponent(segment)}`).join('');
      return httpStore(
        url.replace(/\/*(?=\?|$)/, () => tail),
        [location, ...segments].join('/'),
        onForbidden
      );
    }
  };
}
