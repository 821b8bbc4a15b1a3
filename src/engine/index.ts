import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Backend } from '$lib/contract/endpoint';
import { Rates } from './accounts/rates';
import { Tokens } from './accounts/tokens';
import { createApp } from './api/app';
import { openDatabase } from './db/database';
import { Executors } from './executors';
import { Activities } from './packages/activities';
import { registerPackage, type TaskPackage } from './packages/registry';
import { Presence } from './presence';
import { Runner } from './runner/runner';

export interface EngineSettings {
  /** Holds the database, the jobs' logs and the default outputs. */
  home: string;
  token: string;
  /** Further folders that the owner may read and write. */
  allowed: string[];
  packages: TaskPackage[];
  /** The built program that watches over tasks. */
  keeperScript: string;
  /** A server has its home folder to itself, takes up cluster jobs, and keeps tasks to their users' folders. */
  isServer: boolean;
  /** How many units run at once on this machine. */
  cores?: number;
}

export interface Engine {
  backend: Backend;
  /** Stops this machine's jobs, and waits until they are recorded as interrupted. */
  close(): Promise<void>;
}

export function openEngine(settings: EngineSettings): Engine {
  const {
    home,
    token,
    allowed,
    packages,
    keeperScript,
    isServer,
    cores = availableParallelism()
  } = settings;
  const presence = new Presence(home, isServer);
  try {
    const { db, close } = openDatabase(join(home, 'platework.db'));
    const outputs = join(home, 'outputs');
    mkdirSync(outputs, { recursive: true });
    for (const taskPackage of packages) registerPackage(db, taskPackage);
    const executors = new Executors({ home, keeperScript, cores }, presence);
    const runner = new Runner(db, executors, presence, { home, isServer });
    const activities = new Activities(db, presence);
    runner.liveJobs();
    activities.live();
    return {
      backend: createApp({
        ...{ db, runner, activities, home },
        controller: executors.controller,
        tokens: new Tokens(db, token),
        rates: new Rates(),
        ownerDirs: [outputs, ...allowed],
        isUnconfined: !isServer
      }),
      async close() {
        await Promise.all([runner.close(), activities.close()]);
        close();
        presence.close();
      }
    };
  } catch (error) {
    presence.close();
    throw error;
  }
}
