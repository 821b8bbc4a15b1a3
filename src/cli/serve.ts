import { once } from 'node:events';
import { existsSync, mkdtempSync } from 'node:fs';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import open from 'open';
import { resolveLocation } from '$lib/disk/locations';
import { removeFolder } from '$lib/disk/staging';
import { splitSlices } from '$lib/ngff/slices';
import { readFractalSettings } from '$lib/server/fractal-settings';
import { provideSettings } from '$lib/server/settings';
import { isS3 } from '$lib/text/paths';
import { splitArchivePath } from '$lib/zarr/zip-store';
import { isServed } from '../engine/presence';
import { ownerToken, prepareHome } from './home';
import { taskPackageFolder, webHandlerUrl } from './install';
import { forKnownHosts, isLoopback } from './known-hosts';

export interface ServeOptions {
  port?: number;
  host: string;
  home: string;
  allow?: string[];
  url?: URL[];
  open: boolean;
}

const LEAST_TOKEN_LENGTH = 20;
const USUAL_PORTS = Array.from({ length: 20 }, (_, i) => 8080 + i);

async function listen(server: Server, host: string, ports: number[]): Promise<number> {
  for (const port of ports) {
    try {
      await once(server.listen(port, host), 'listening');
      return (server.address() as AddressInfo).port;
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      if (code === 'EADDRINUSE') continue;
      throw new Error(`Cannot listen on ${host}:${port} (${message}). Check --host and --port.`, {
        cause
      });
    }
  }
  throw new Error(`Port ${ports[0]} is in use. Choose another with --port.`);
}

function allowedFolders(given: string[] | undefined): string[] {
  const folders = (given ?? [homedir(), process.cwd()]).map(resolveLocation);
  const missing = given && folders.find((folder) => !isS3(folder) && !existsSync(folder));
  if (missing) throw new Error(`The folder ${missing} does not exist. Check --allow.`);
  return [...new Set(folders)];
}

/** Serves the app with a link to the viewer, and allows the store wherever it is. */
export async function view(typed: string, options: ServeOptions): Promise<void> {
  if (/^https?:\/\//i.test(typed)) return serve(options, { source: typed });
  const { path, slices } = splitSlices(typed);
  const store = resolveLocation(path);
  const root = splitArchivePath(store)?.archive ?? store;
  if (!isS3(store) && !existsSync(root)) throw new Error(`${root} does not exist. Check the path.`);
  return serve(options, { source: slices ? `${store}?slices=${slices}` : store, root });
}

export async function serve(
  options: ServeOptions,
  shown?: { source: string; root?: string }
): Promise<void> {
  const closers: (() => Promise<void>)[] = [];
  let home = prepareHome(options.home);
  // Looking at a store needs nothing from the home folder.
  if (shown && isServed(home)) {
    home = mkdtempSync(join(tmpdir(), 'platework-view-'));
    process.once('exit', () => removeFolder(home));
  }
  const token = ownerToken(home);
  const fractal = readFractalSettings();
  if (!fractal && token.length < LEAST_TOKEN_LENGTH && (options.url || !isLoopback(options.host)))
    console.warn(
      `PLATEWORK_TOKEN is short enough to be guessed. Unset it, or use ${LEAST_TOKEN_LENGTH} random characters or more.`
    );
  const allowed = allowedFolders(options.allow).concat(shown?.root ?? []);
  provideSettings({ home, token, allowed, fractal, taskPackageFolder, closers });
  // Room for a wheel. The engine takes far less on its other routes.
  process.env.PLATEWORK_WEB_BODY_SIZE_LIMIT ??= '1G';
  const { handler }: { handler: RequestListener } = await import(/* @vite-ignore */ webHandlerUrl);

  const server = createServer(forKnownHosts(handler, options));
  const port = await listen(
    server,
    options.host,
    options.port === undefined ? USUAL_PORTS : [options.port]
  );
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, async () => {
      server.close().closeAllConnections();
      await Promise.all(closers.map((close) => close()));
      process.exit();
    });
  }

  const host = ['0.0.0.0', '::'].includes(options.host) ? 'localhost' : options.host;
  const origin =
    options.url?.[0].origin ?? `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
  const query = new URLSearchParams({
    ...(shown && { source: shown.source }),
    ...(!fractal && { token })
  });
  const link = `${origin}/${shown ? 'view' : ''}${query.size > 0 ? `?${query}` : ''}`;
  console.log(
    `\nPlatework is running. Sign in with this link:\n\n  ${link}\n\nPress Ctrl+C to stop.`
  );
  // The link is printed, so a machine without a browser needs no message.
  if (options.open)
    await open(link).then(
      (browser) => browser.on('error', () => {}),
      () => {}
    );
}
