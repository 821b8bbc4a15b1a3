// A plain file server on loopback, as a process of its own: `node static-server.js FOLDER` prints its port.
import { readFile } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

const server = createServer(({ url }, response) => {
  const path = decodeURIComponent(new URL(url, 'http://localhost').pathname);
  readFile(join(process.argv[2], path), (error, bytes) => {
    const headers = {
      'access-control-allow-origin': '*',
      'content-type': TYPES[extname(path)] ?? 'application/octet-stream'
    };
    response
      .writeHead(error ? 404 : 200, { ...headers, 'content-length': bytes?.length ?? 0 })
      .end(bytes);
  });
});
server.listen(0, '127.0.0.1', () => console.log(`${server.address().port}`));
