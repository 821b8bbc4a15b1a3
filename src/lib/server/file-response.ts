import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import parseRange from 'range-parser';

/** A file, with ranges and validators. It is never given a type that a browser would run. */
export async function fileResponse(request: Request, file: string): Promise<Response> {
  const details = await stat(file);
  if (!details.isFile()) return Response.json({ detail: `${file} is a folder.` }, { status: 404 });
  await access(file, constants.R_OK);
  const { size, ino, mtimeMs, mtime } = details;
  const etag = `"${[ino, size, mtimeMs].map((part) => part.toString(36)).join('-')}"`;
  const headers = new Headers({
    etag,
    'last-modified': mtime.toUTCString(),
    // Tasks and edits change stores, so a cached copy is always checked first.
    'cache-control': 'private, no-cache',
    'accept-ranges': 'bytes',
    'content-type': 'application/octet-stream'
  });
  if (request.headers.get('if-none-match')?.includes(etag)) {
    return new Response(null, { status: 304, headers });
  }

  const asked = request.headers.get('range');
  const isCurrent = (request.headers.get('if-range') ?? etag) === etag;
  // A suffix that is longer than the file means the whole file, which the parser would refuse.
  const clamped = asked?.replace(/(?<=^bytes=-)\d+$/, (length) => String(Math.min(+length, size)));
  const ranges = clamped && isCurrent ? parseRange(size, clamped) : undefined;
  if (ranges === -1) {
    headers.set('content-range', `bytes */${size}`);
    return new Response(null, { status: 416, headers });
  }
  const range = Array.isArray(ranges) && ranges.length === 1 ? ranges[0] : undefined;
  if (range) headers.set('content-range', `bytes ${range.start}-${range.end}/${size}`);
  headers.set('content-length', String(range ? range.end - range.start + 1 : size));
  const body = request.method === 'HEAD' ? null : Readable.toWeb(createReadStream(file, range));
  return new Response(body as ReadableStream | null, { status: range ? 206 : 200, headers });
}
