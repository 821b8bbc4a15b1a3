import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, valid } from '@renovatebot/pep440';
import { eq } from 'drizzle-orm';
import type { z } from 'zod';
import { decodeJson } from '$lib/contract/json-text';
import { BUILT_IN_PACKAGE, manifest, MANIFEST_FILE, typeOfTask } from '$lib/contract/manifest';
import { atomically, type Database } from './db/database';
import { taskGroups, tasks, type TaskRow } from './db/schema';

export interface TaskPackage {
  name: string;
  /** Holds the manifest and the executables. */
  folder: string;
  /** The program that runs the executables. */
  interpreter: string;
}

type Manifest = z.output<typeof manifest>;

const byNumbers = new Intl.Collator('en', { numeric: true }).compare;

/** In Python's order, where 2.0.0a1 comes before 2.0.0. What Python cannot read counts as oldest. */
export function compareVersions(a: string, b: string): number {
  if (valid(a) && valid(b)) return compare(a, b);
  return Number(!!valid(a)) - Number(!!valid(b)) || byNumbers(a, b);
}

function writeTasks(
  db: Database,
  { id, version }: typeof taskGroups.$inferSelect,
  { name, folder, interpreter }: TaskPackage,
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
      is_core: name === BUILT_IN_PACKAGE,
      argv_non_parallel: argv(task.executable_non_parallel),
      argv_parallel: argv(task.executable_parallel),
      args_schema_version: found.args_schema_version,
      authors: found.authors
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
  const file = join(taskPackage.folder, MANIFEST_FILE);
  const found = manifest.parse(decodeJson(readFileSync(file), file));
  const { version = '0', stays_warm = false } = found.platework ?? {};
  const values = { pkg_name: taskPackage.name, origin: 'other', version, active: true, stays_warm };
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
  taskPackage: TaskPackage,
  version: string,
  found: Manifest
): TaskRow[] {
  const values = { pkg_name: taskPackage.name, origin: 'other', version, active: true };
  return atomically(db, () =>
    writeTasks(db, db.insert(taskGroups).values(values).returning().get(), taskPackage, found)
  );
}
