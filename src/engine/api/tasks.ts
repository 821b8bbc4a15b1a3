import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { and, eq } from 'drizzle-orm';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { Task, TaskGroup } from '$lib/contract/resources';
import { steps, taskGroups, tasks, type TaskRow } from '../db/schema';
import { addPackage, compareVersions } from '../packages';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { conflict, found } from './refusal';

/** The contract gives a command as one line, which Python's `shlex` can split. */
function commandLine(argv: string[] | null): string | null {
  const quote = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
  return argv && argv.map(quote).join(' ');
}

export function presentTask(row: TaskRow): Task {
  return {
    ...row,
    command_non_parallel: commandLine(row.argv_non_parallel),
    command_parallel: commandLine(row.argv_parallel)
  };
}

export function findTask({ db }: Context, id: number): TaskRow {
  return found(db.select().from(tasks).where(eq(tasks.id, id)).get(), 'The task');
}

export const taskHandlers = {
  listTaskGroups({ db }, { only_active }) {
    const allTasks = db.select().from(tasks).orderBy(tasks.id).all();
    const used = new Set(
      db
        .selectDistinct({ id: steps.task_id })
        .from(steps)
        .all()
        .map(({ id }) => id)
    );
    const groups = db
      .select()
      .from(taskGroups)
      .all()
      .sort(
        (a, b) =>
          a.pkg_name.localeCompare(b.pkg_name, 'en') || compareVersions(b.version, a.version)
      );
    const packages = new Map<string, TaskGroup[]>();
    for (const group of groups.filter(({ active }) => active || !only_active)) {
      const task_list = allTasks.filter((task) => task.taskgroupv2_id === group.id);
      const in_use = task_list.some(({ id }) => used.has(id));
      const entry = { ...group, task_list, in_use, user_email: OWNER_EMAIL, user_group_id: null };
      packages.set(group.pkg_name, [...(packages.get(group.pkg_name) ?? []), entry]);
    }
    return [...packages];
  },

  collectCustom({ db }, { body: { label, version, manifest, python_interpreter, package_root } }) {
    for (const path of [python_interpreter, package_root]) {
      if (!isAbsolute(path) || !existsSync(path))
        conflict(`${path} was not found. Give a full path on the server.`);
    }
    if (label === BUILT_IN_PACKAGE)
      conflict(`"${label}" is the built-in package. Choose another label.`);
    const isTwin = and(eq(taskGroups.pkg_name, label), eq(taskGroups.version, version));
    if (db.select().from(taskGroups).where(isTwin).get())
      conflict(`${label} ${version} is already installed.`);
    if (new Set(manifest.task_list.map(({ name }) => name)).size < manifest.task_list.length)
      conflict('Two tasks of the manifest have the same name. Rename one.');
    const taskPackage = { name: label, folder: package_root, interpreter: python_interpreter };
    return addPackage(db, taskPackage, version, manifest).map(presentTask);
  },

  getTask: (context, { task_id }) => presentTask(findTask(context, task_id))
} satisfies Partial<Handlers>;
