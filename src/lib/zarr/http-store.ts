import { FetchStore } from 'zarrita';
import { StoreError } from './errors';
import { childSegments, type Store } from './store';

/** Why a server refused, in its own words where it gives them as `{ detail }`. */
async function refusal(response: Response): Promise<string> {
  const body: unknown = await response.json().catch(() => null);
  const detail = body && typeof body === 'object' && 'detail' in body ? body.detail : undefined;
  return typeof detail === 'string' ? detail : `The server answered ${response.status}.`;
}

export function httpStore(url: string, location: string = url): Store {
  const files = new FetchStore(url, {
    async fetch(request) {
      const response = await fetch(request).catch((cause: unknown) => {
        if (request.signal.aborted) throw cause;
        const problem =
          'could not be reached. Check the connection, and that its server allows other sites to read it (CORS).';
        throw new StoreError(location, problem, { cause });
      });
      if (response.ok || response.status === 404) return response;
      throw new StoreError(location, `could not be read. ${await refusal(response)}`);
    }
  });
  return {
    location,
    get: (key, options) => files.get(key, options),
    getRange: (key, range, options) => files.getRange(key, range, options),
    child(path) {
      const segments = childSegments(location, path);
      const address = new URL(url);
      const parent = address.pathname.replace(/\/+$/, '');
      address.pathname = [parent, ...segments.map(encodeURIComponent)].join('/');
      return httpStore(address.href, [location, ...segments].join('/'));
    }
  };
}
