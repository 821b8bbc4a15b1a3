import type { Backend } from '$lib/contract/endpoint';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import { openEngine } from '../../engine';
import { remoteBackend } from './remote';
import { builtScript, currentSettings } from './settings';

function openBackend(): Backend {
  const { fractal, taskPackageFolder, closers, ...settings } = currentSettings();
  if (fractal)
    return remoteBackend({
      title: 'The Fractal server',
      address: fractal.server,
      patienceSeconds: fractal.patienceSeconds
    });
  const builtIn = {
    name: BUILT_IN_PACKAGE,
    folder: taskPackageFolder,
    interpreter: process.execPath
  };
  const engine = openEngine({
    ...settings,
    packages: [builtIn],
    keeperScript: builtScript('keeper'),
    isServer: true
  });
  closers.push(engine.close);
  return engine.backend;
}

let backend: Backend | undefined;

export function currentBackend(): Backend {
  return (backend ??= openBackend());
}
