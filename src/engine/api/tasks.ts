import { desc, eq } from 'drizzle-orm';
import type { Task, TaskGroup } from '$lib/contract/resources';
import { steps, taskGroups, tasks, type TaskRow } from '../db/schema';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { found } from './refusal';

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
      .orderBy(taskGroups.pkg_name, desc(taskGroups.id))
      .all();
    const packages = new Map<string, TaskGroup[]>();
    for (const group of groups.filter(({ active }) => active || !only_active)) {
      const task_list = allTasks.filter((task) => task.taskgroupv2_id === group.id);
      const in_use = task_list.some(({ id }) => used.has(id));
      const entry = { ...group, task_list, in_use, user_email: OWNER_EMAIL, user_group_id: null };
      packages.set(group.pkg_name, [...(packages.get(group.pkg_name) ?? []), entry]);
    }
    return [...packages];
  },

  getTask: (context, { task_id }) => presentTask(findTask(context, task_id))
} satisfies Partial<Handlers>;
