import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Backend } from '$lib/contract/endpoint';
import { createApp } from './api/app';
import { openDatabase } from './db/database';
import type { Executor } from './executors/executor';
import { localExecutor } from './executors/local';
import { Activities } from './packages/activities';
import { registerPackage, type TaskPackage } from './packages/registry';
import { Runner } from './runner/runner';

export interface EngineSettings {
  /** Holds the database, the jobs' logs and the default outputs. */
  home: string;
  token: string;
  /** Further folders that the owner may read and write. */
  allowed: string[];
  packages: TaskPackage[];
  executor?: Executor;
}

export interface Engine {
  backend: Backend;
  /** Stops running jobs, and waits until they are recorded as interrupted. */
  close(): Promise<void>;
}

export function openEngine({ home, token, allowed, packages, executor }: EngineSettings): Engine {
  const [outputs, cache, jobs] = ['outputs', 'cache', 'jobs'].map((name) => join(home, name));
  for (const folder of [outputs, cache]) mkdirSync(folder, { recursive: true });
  const { db, close } = openDatabase(join(home, 'platework.db'));
  for (const taskPackage of packages) registerPackage(db, taskPackage);
  const runner = new Runner(db, executor ?? localExecutor(cache), jobs);
  const activities = new Activities(db);
  runner.liveJobs();
  activities.live();
  return {
    backend: createApp({ db, runner, activities, home, token, projectDirs: [outputs, ...allowed] }),
    async close() {
      await Promise.all([runner.close(), activities.close()]);
      close();
    }
  };
}
