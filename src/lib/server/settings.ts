import { resolve } from 'node:path';
import { readFractalSettings, type FractalSettings } from './fractal-settings';

export interface Settings {
  home: string;
  token: string;
  allowed: string[];
  /** Set to use a fractal-server instead of the embedded engine. */
  fractal?: FractalSettings;
  taskPackageFolder: string;
  /** The app adds here what must be closed before the process exits. */
  closers: (() => Promise<void>)[];
}

// The command and the app are separate bundles in one process, so they share only globals.
const KEY = Symbol.for('platework.settings');
const shared = globalThis as { [KEY]?: Settings };

export function provideSettings(settings: Settings): void {
  shared[KEY] = settings;
}

export function currentSettings(): Settings {
  if (shared[KEY]) return shared[KEY];
  if (!import.meta.env.DEV) throw new Error('Start the app with `platework serve`.');
  return (shared[KEY] = {
    home: resolve('.cache/home'),
    token: process.env.PLATEWORK_TOKEN ?? 'development',
    allowed: [resolve('..')],
    fractal: readFractalSettings(),
    taskPackageFolder: resolve('dist/tasks'),
    closers: []
  });
}

/** One of the programs that are built beside the task package. */
export const builtScript = (name: 'platework' | 'keeper' | 'rehearsal'): string =>
  resolve(currentSettings().taskPackageFolder, `../node/${name}.js`);
