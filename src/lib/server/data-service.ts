import type { RequestEvent } from '@sveltejs/kit';
import { pickHeaders } from './proxy';
import { remoteBackend } from './remote';
import { currentSettings } from './settings';

const REQUEST_HEADERS = ['range', 'if-range', 'if-none-match', 'if-modified-since'];
const RESPONSE_HEADERS = [
  'content-range',
  'content-length',
  'accept-ranges',
  'etag',
  'last-modified'
];

/**
 * Answers a request about files through fractal-data, if one is configured. That service checks access
 * itself, and only reads single files.
 */
export async function answerByDataService(
  event: RequestEvent,
  token: string
): Promise<Response | undefined> {
  const { fractal } = currentSettings();
  if (!fractal?.data) return undefined;
  const { request, url } = event;
  if (!url.pathname.startsWith('/data/') || !['GET', 'HEAD'].includes(request.method)) {
    const detail =
      "Images come from the facility's data service, which can neither list folders nor change files. Type the full path instead.";
    return Response.json({ detail }, { status: 501 });
  }
  const headers = pickHeaders(request.headers, REQUEST_HEADERS);
  headers.set('authorization', `Bearer ${token}`);
  // Chunks are compressed already, and a length must stay that of the bytes passed on.
  headers.set('accept-encoding', 'identity');
  const service = remoteBackend({
    title: 'The data service',
    address: fractal.data,
    patienceSeconds: fractal.patienceSeconds
  });
  const reply = await service(
    new Request(url.origin + url.pathname.replace('/data/', '/files/'), {
      method: request.method,
      headers
    })
  );
  const passed = pickHeaders(reply.headers, RESPONSE_HEADERS);
  // Never the service's own type: a stored page must not run as one of ours.
  passed.set('content-type', 'application/octet-stream');
  passed.set('cache-control', 'private, no-cache');
  return new Response(reply.body, { status: reply.status, headers: passed });
}
