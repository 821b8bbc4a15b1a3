import { randomBytes } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { countOf } from '$lib/text/wording';
import type { Database } from '../db/database';
import { taskGroups, type ActivityRow, type GroupRow, type Recipe } from '../db/schema';
import type { Activities } from './activities';
import { Environment } from './python';
import { addPackage, readManifest } from './registry';

export interface Workshop {
  db: Database;
  activities: Activities;
  user: { id: number };
}

export interface Order {
  name: string;
  /** Undefined means the newest. */
  version?: string;
  pythonVersion?: string;
  recipe: Recipe;
  upload?: File;
}

export const venvOf = (path: string): string => join(path, 'venv');

const pinned = (pins: Recipe['pinsBefore']): string[] =>
  Object.entries(pins).map((pin) => pin.join('=='));

function requirementOf({ name, version, recipe: { wheel, extras } }: Order): string {
  const withExtras = (start: string): string => (extras ? `${start}[${extras}]` : start);
  if (wheel) return withExtras(wheel);
  return version ? `${withExtras(name)}==${version}` : withExtras(name);
}

/** The package is listed only once its environment is whole. */
export function installPackage(
  { db, activities }: Workshop,
  folder: string,
  ownership: Pick<GroupRow, 'user_id' | 'user_group_id'>,
  order: Order
): ActivityRow {
  const { name, version = '', pythonVersion, upload } = order;
  // An environment cannot be moved, and its version may not be known yet, so it gets a name of its own.
  const path = join(folder, `${name}-${randomBytes(4).toString('hex')}`);
  const recipe = { ...order.recipe, wheel: upload && join(path, upload.name) };
  return activities.start(
    {
      action: 'collect',
      pkg_name: name,
      version,
      unfinished_path: path,
      user_id: ownership.user_id
    },
    async (surroundings) => {
      await mkdir(path, { recursive: true });
      if (upload && recipe.wheel) await writeFile(recipe.wheel, upload.stream());
      const environment = new Environment(venvOf(path), surroundings);
      await environment.create(pythonVersion);
      await environment.install(pinned(recipe.pinsBefore));
      await environment.install([requirementOf({ ...order, recipe })]);
      await environment.install(pinned(recipe.pinsAfter));
      const { root, frozen, ...found } = await environment.inspect(name);
      const group = {
        ...ownership,
        pkg_name: name,
        version: found.version,
        origin: upload ? 'wheel-file' : 'pypi',
        path,
        python_version: found.python,
        recipe: { ...recipe, frozen }
      };
      const tasks = addPackage(
        db,
        group,
        { folder: root, interpreter: environment.python },
        readManifest(root)
      );
      surroundings.log(
        `\nInstalled ${name} ${found.version}, with ${countOf(tasks.length, 'task')}.\n`
      );
      return { version: found.version, taskgroupv2_id: tasks[0].taskgroupv2_id };
    }
  );
}

const about = (
  { id, pkg_name, version }: GroupRow,
  user: Workshop['user']
): Pick<ActivityRow, 'taskgroupv2_id' | 'pkg_name' | 'version' | 'user_id'> => ({
  taskgroupv2_id: id,
  pkg_name,
  version,
  user_id: user.id
});

function setActive(db: Database, { id }: GroupRow, active: boolean): undefined {
  db.update(taskGroups).set({ active }).where(eq(taskGroups.id, id)).run();
}

const removeFolder = (path: string): Promise<void> =>
  rm(path, { recursive: true, force: true, maxRetries: 3 });

/** Frees the environment's disk space. Workflows keep their steps. */
export function deactivatePackage(
  { db, activities, user }: Workshop,
  group: GroupRow
): ActivityRow {
  const [start, { path }] = [{ action: 'deactivate', ...about(group, user) } as const, group];
  setActive(db, group, false);
  if (!path) return activities.record(start, 'It is switched off. Its files were not touched.');
  return activities.start(start, async ({ log }) => {
    await removeFolder(venvOf(path));
    log('Its environment was removed.\n');
  });
}

/** Builds the environment again, with every package in the version that it had. */
export function reactivatePackage(
  { db, activities, user }: Workshop,
  group: GroupRow
): ActivityRow {
  const [start, { path, recipe, pkg_name: name, version }] = [
    { action: 'reactivate', ...about(group, user) } as const,
    group
  ];
  if (!path || !recipe) {
    setActive(db, group, true);
    return activities.record(start, 'It is switched on.');
  }
  return activities.start({ ...start, unfinished_path: venvOf(path) }, async (surroundings) => {
    await removeFolder(venvOf(path));
    const environment = new Environment(venvOf(path), surroundings);
    await environment.create(group.python_version ?? undefined);
    await environment.install(
      [...(recipe.frozen ?? []), requirementOf({ name, version, recipe })],
      '--no-deps'
    );
    return setActive(db, group, true);
  });
}

export function deletePackage({ db, activities, user }: Workshop, group: GroupRow): ActivityRow {
  const { path } = group;
  const started = activities.start(
    { action: 'delete', ...about(group, user), unfinished_path: path },
    async ({ log }) => {
      if (path) await removeFolder(path);
      log(
        path
          ? 'It was removed, with its environment.\n'
          : 'It was removed. Its files were not touched.\n'
      );
    }
  );
  db.delete(taskGroups).where(eq(taskGroups.id, group.id)).run();
  return started;
}
