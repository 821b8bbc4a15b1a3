import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, valid } from '@renovatebot/pep440';
import { and, eq } from 'drizzle-orm';
import type { z } from 'zod';
import { BUILT_IN_PACKAGE, manifest, MANIFEST_FILE, typeOfTask } from '$lib/contract/manifest';
import { decodeJson } from '$lib/text/json';
import { compareNames } from '$lib/text/names';
import { version as ownVersion } from '../../../package.json';
import { atomically, type Database } from '../db/database';
import { EVERYONE_ID, taskGroups, tasks, type GroupRow, type TaskRow } from '../db/schema';

export interface TaskPackage {
  name: string;
  /** Holds the manifest and the executables. */
  folder: string;
  /** The program that runs the executables. */
  interpreter: string;
}

type Place = Omit<TaskPackage, 'name'>;
type Manifest = z.output<typeof manifest>;

/** In Python's order, where 2.0.0a1 comes before 2.0.0. What Python cannot read counts as oldest. */
export function compareVersions(a: string, b: string): number {
  if (valid(a) && valid(b)) return compare(a, b);
  return Number(!!valid(a)) - Number(!!valid(b)) || compareNames(a, b);
}

export function readManifest(folder: string): Manifest {
  const file = join(folder, MANIFEST_FILE);
  const result = manifest.safeParse(decodeJson(readFileSync(file), file));
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(
    path[0] === 'manifest_version'
      ? message
      : `The manifest is faulty at ${path.join('.')}: ${message}`
  );
}

/** Why this version of a package cannot be added, if so. */
export function objectionTo(
  db: Database,
  name: string,
  version: string | undefined,
  found?: Manifest
): string | undefined {
  if (name === BUILT_IN_PACKAGE) return `"${name}" is the built-in package. Choose another name.`;
  const twin =
    version &&
    db
      .select()
      .from(taskGroups)
      .where(and(eq(taskGroups.pkg_name, name), eq(taskGroups.version, version)))
      .get();
  if (twin)
    return `${name} ${version} is already installed${twin.active ? '' : ', and only needs switching on'}.`;
  if (found?.task_list.length === 0) return `The manifest of ${name} lists no tasks.`;
  const needed = found?.platework?.requires;
  if (needed && compareVersions(needed, ownVersion) > 0)
    return `${name} needs Platework ${needed} or later, and this is ${ownVersion}. Upgrade Platework first.`;
}

/** The rest of the first chain that goes on after a task. */
function followUpsOf(name: string, { platework }: Manifest): string[] | null {
  const chain = platework?.chains?.find((names) => names.slice(0, -1).includes(name));
  return chain?.slice(chain.indexOf(name) + 1) ?? null;
}

function writeTasks(
  db: Database,
  { id, version, pkg_name }: GroupRow,
  { folder, interpreter }: Place,
  found: Manifest
): TaskRow[] {
  const argv = (executable: string | null | undefined): string[] | null =>
    executable ? [interpreter, join(folder, executable)] : null;
  return found.task_list.map((task) => {
    const row = {
      ...task,
      taskgroupv2_id: id,
      type: typeOfTask(task),
      version,
      is_core: pkg_name === BUILT_IN_PACKAGE,
      argv_non_parallel: argv(task.executable_non_parallel),
      argv_parallel: argv(task.executable_parallel),
      args_schema_version: found.args_schema_version,
      authors: found.authors,
      follow_ups: followUpsOf(task.name, found)
    };
    return db
      .insert(tasks)
      .values(row)
      .onConflictDoUpdate({ target: [tasks.taskgroupv2_id, tasks.name], set: row })
      .returning()
      .get();
  });
}

/**
 * Makes the database agree with the manifest of a package that comes with the install. Tasks keep
 * their ids, so that workflows go on working when the install moves or is upgraded.
 */
export function registerPackage(db: Database, taskPackage: TaskPackage): void {
  const found = readManifest(taskPackage.folder);
  const { version = '0', stays_warm = false } = found.platework ?? {};
  const values = {
    pkg_name: taskPackage.name,
    origin: 'other',
    version,
    active: true,
    stays_warm,
    user_group_id: EVERYONE_ID
  };
  atomically(db, () => {
    const [group = db.insert(taskGroups).values(values).returning().get()] = db
      .update(taskGroups)
      .set(values)
      .where(eq(taskGroups.pkg_name, taskPackage.name))
      .returning()
      .all();
    writeTasks(db, group, taskPackage, found);
  });
}

/** Adds one version of a package, beside any others. */
export function addPackage(
  db: Database,
  group: typeof taskGroups.$inferInsert,
  place: Place,
  found: Manifest
): TaskRow[] {
  return atomically(db, () => {
    const objection = objectionTo(db, group.pkg_name, group.version, found);
    if (objection) throw new Error(objection);
    return writeTasks(
      db,
      db
        .insert(taskGroups)
        .values({ ...group, active: true })
        .returning()
        .get(),
      place,
      found
    );
  });
}
