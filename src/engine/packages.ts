import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { BUILT_IN_PACKAGE, manifest, MANIFEST_FILE, typeOfTask } from '$lib/contract/manifest';
import { decodeJson } from '$lib/contract/text';
import { atomically, type Database } from './db/database';
import { taskGroups, tasks } from './db/schema';

export interface TaskPackage {
  name: string;
  /** Holds the manifest and the executables. */
  folder: string;
  /** The program that runs the executables. */
  interpreter: string;
}

/**
 * Makes the database agree with a package's manifest. Tasks keep their ids, so that workflows go on
 * working when the install moves or is upgraded.
 */
export function registerPackage(db: Database, { name, folder, interpreter }: TaskPackage): void {
  const file = join(folder, MANIFEST_FILE);
  const found = manifest.parse(decodeJson(readFileSync(file), file));
  const version = found.platework?.version ?? '0';
  const argv = (executable: string | null | undefined): string[] | null =>
    executable ? [interpreter, join(folder, executable)] : null;

  atomically(db, () => {
    const values = { version, active: true, stays_warm: found.platework?.stays_warm ?? false };
    const [
      group = db
        .insert(taskGroups)
        .values({ pkg_name: name, origin: 'other', ...values })
        .returning()
        .get()
    ] = db.update(taskGroups).set(values).where(eq(taskGroups.pkg_name, name)).returning().all();
    for (const task of found.task_list) {
      const row = {
        ...task,
        taskgroupv2_id: group.id,
        type: typeOfTask(task),
        version,
        is_core: name === BUILT_IN_PACKAGE,
        argv_non_parallel: argv(task.executable_non_parallel),
        argv_parallel: argv(task.executable_parallel),
        args_schema_version: found.args_schema_version,
        authors: found.authors
      };
      db.insert(tasks)
        .values(row)
        .onConflictDoUpdate({ target: [tasks.taskgroupv2_id, tasks.name], set: row })
        .run();
    }
  });
}
