import type { Backend } from '$lib/contract/endpoint';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import { openEngine } from '../../engine';
import { currentSettings } from './settings';

export function remoteBackend(host: string): Backend {
  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const address = host.replace(/\/+$/, '') + pathname + search;
    const { method, headers, body, signal } = request;
    const init = { method, headers, body, signal, duplex: 'half', redirect: 'manual' } as const;
    return fetch(address, init).catch(() => {
      const detail = `The Fractal server at ${host} is not answering. Try again, or tell its administrator.`;
      return Response.json({ detail }, { status: 502 });
    });
  };
}

function openBackend(): Backend {
  const { fractalServer, taskPackageFolder, closers, ...settings } = currentSettings();
  if (fractalServer) return remoteBackend(fractalServer);
  const builtIn = {
    name: BUILT_IN_PACKAGE,
    folder: taskPackageFolder,
    interpreter: process.execPath
  };
  const engine = openEngine({ ...settings, packages: [builtIn] });
  closers.push(engine.close);
  return engine.backend;
}

let backend: Backend | undefined;

export function currentBackend(): Backend {
  return (backend ??= openBackend());
}
