import type { RequestListener } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

export const isLoopback = (host: string): boolean => /^(localhost|127\.[\d.]+|::1)$/.test(host);

/**
 * Any site can point a name of its own at this machine, and its pages would then count as ours.
 * So only names that were given here are answered. A bare address cannot be borrowed like that.
 */
export function forKnownHosts(
  handler: RequestListener,
  { host, url = [] }: { host: string; url?: URL[] }
): RequestListener {
  const known = ['localhost', host, hostname(), ...url.map((each) => each.hostname)].map((name) =>
    name.toLowerCase()
  );
  return (request, response) => {
    const name =
      URL.parse(`http://${request.headers.host}`)?.hostname.replace(/^\[|\]$|\.$/g, '') ?? '';
    if (isIP(name) || known.includes(name)) return handler(request, response);
    const detail = `Platework does not answer to the name "${name}". If that is right, start it with --url and this address.`;
    response
      .writeHead(421, { 'content-type': 'application/json', 'x-content-type-options': 'nosniff' })
      .end(JSON.stringify({ detail }));
  };
}
