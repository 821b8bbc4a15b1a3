import { askS3, isAnonymous } from '$lib/disk/s3-client';
import { pickHeaders } from './proxy';

const PASSED_ON = ['range', 'if-none-match'];
const PASSED_BACK = ['etag', 'last-modified', 'content-range'];
const [NOT_MODIFIED, FORBIDDEN, ABSENT, BAD_RANGE] = [304, 403, 404, 416];

/** The object that the rest of a `/data/...` address names, if it is in S3. Addresses lose one of its two slashes. */
export function s3LocationIn(rest: string): string | undefined {
  return /^s3:\//.test(rest) ? rest.replace(/^s3:\/+/, 's3://') : undefined;
}

/** An object of the configured S3 server, as `fileResponse` gives a file. */
export async function s3Response(request: Request, location: string): Promise<Response> {
  const expected = [NOT_MODIFIED, ABSENT, BAD_RANGE, ...(isAnonymous() ? [FORBIDDEN] : [])];
  const { method } = request;
  const { status, headers, bytes } = await askS3(location, {
    method,
    headers: Object.fromEntries(pickHeaders(request.headers, PASSED_ON)),
    expected
  });
  if (status === ABSENT || status === FORBIDDEN)
    return Response.json(
      { detail: `${location} does not exist, or is not open to everyone.` },
      { status }
    );
  return new Response(status < 300 && method === 'GET' ? bytes : null, {
    status,
    headers: {
      ...Object.fromEntries(
        pickHeaders(headers, [...PASSED_BACK, ...(method === 'HEAD' ? ['content-length'] : [])])
      ),
      'cache-control': 'private, no-cache',
      'accept-ranges': 'bytes',
      'content-type': 'application/octet-stream'
    }
  });
}
