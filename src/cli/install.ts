import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This code is bundled into `dist/node`, beside `dist/web` and `dist/tasks`. */
const dist = new URL('..', import.meta.url);

export const taskPackageFolder = fileURLToPath(new URL('tasks', dist));
export const keeperScript = fileURLToPath(new URL('node/keeper.js', dist));
export const webHandlerUrl = new URL('web/handler.js', dist).href;

export const defaultHome = (): string => join(homedir(), '.platework');
