import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';

/** Serves a folder on loopback, with ranges. `intercept` may answer a request itself, and then returns true. */
export async function serveFiles(
  root,
  afterwards,
  { absent = 404, cors = true, ranges = true, prefix = '', intercept } = {}
) {
  const requests = [];
  const server = createServer((request, response) => {
    const asked = decodeURIComponent(new URL(request.url, 'http://localhost').pathname);
    if (!asked.startsWith(prefix)) return response.writeHead(absent).end();
    const path = asked.slice(prefix.length);
    if (cors)
      response
        .setHeader('access-control-allow-origin', '*')
        .setHeader('access-control-allow-headers', 'range');
    const entry = { path, bytes: 0 };
    requests.push(entry);
    if (intercept?.(path, response)) return;
    if (!statSync(join(root, path), { throwIfNoEntry: false })?.isFile())
      return response.writeHead(absent).end();
    const whole = readFileSync(join(root, path));
    const [, first, last] = (ranges && /(\d*)-(\d+)/.exec(request.headers.range ?? '')) || [];
    const body =
      last === undefined ? whole : first ? whole.subarray(first, +last + 1) : whole.subarray(-last);
    if (request.method === 'GET') entry.bytes = body.length;
    response.writeHead(last === undefined ? 200 : 206, { 'content-length': body.length }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterwards(() => server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, requests };
}
