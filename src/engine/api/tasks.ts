import { and, eq, inArray } from 'drizzle-orm';
import { join, split } from 'shlex';
import { BUILT_IN_PACKAGE, PHASES, phasesOf, type Phase } from '$lib/contract/manifest';
import type { Task } from '$lib/contract/replies';
import { isOpenTo } from '../accounts/standing';
import { atomically } from '../db/database';
import { EVERYONE_ID, taskGroups, tasks, type GroupRow, type TaskRow } from '../db/schema';
import { objectionTo } from '../packages/registry';
import type { Context, Handlers } from './context';
import { hasChanges } from './lookups';
import { conflict, forbid, found, Refusal, refuseField } from './refusal';
import { requireAudience } from './user-groups';

/** The contract gives a command as one line, which Python's `shlex` can split. No shell ever reads it. */
export function presentTask(row: TaskRow): Task {
  return {
    ...row,
    command_non_parallel: row.argv_non_parallel && join(row.argv_non_parallel),
    command_parallel: row.argv_parallel && join(row.argv_parallel),
    follow_ups: row.follow_ups ?? undefined
  };
}

function argvOf(field: string, command: string | undefined): string[] | undefined {
  try {
    return command === undefined ? undefined : split(command);
  } catch {
    refuseField(field, 'A quote is not closed.');
  }
}

type Commands = Partial<Record<`command_${Phase}`, string>>;

const argvsOf = (commands: Commands): Partial<Record<`argv_${Phase}`, string[]>> => ({
  argv_non_parallel: argvOf('command_non_parallel', commands.command_non_parallel),
  argv_parallel: argvOf('command_parallel', commands.command_parallel)
});

function findTask({ db }: Context, id: number): TaskRow {
  return found(db.select().from(tasks).where(eq(tasks.id, id)).get(), 'The task');
}

function groupOf({ db }: Context, task: TaskRow): GroupRow {
  return found(
    db.select().from(taskGroups).where(eq(taskGroups.id, task.taskgroupv2_id)).get(),
    'The package'
  );
}

export function requireOpen({ db, user }: Context, group: GroupRow): GroupRow {
  if (
    !db
      .select({ id: taskGroups.id })
      .from(taskGroups)
      .where(and(eq(taskGroups.id, group.id), isOpenTo(db, user, taskGroups)))
      .get()
  )
    forbid('This package is not shared with you. Ask an administrator for it.');
  return group;
}

/** The task, if the caller may put it in a step and run it. */
export function requireUsable(context: Context, id: number): TaskRow {
  const task = findTask(context, id);
  const { active, pkg_name, version } = requireOpen(context, groupOf(context, task));
  if (!active)
    conflict(
      `"${task.name}" is from ${pkg_name} ${version}, which is switched off. Switch it on under Tasks.`
    );
  return task;
}

/** A new package is for everyone, unless it is private or for one group. */
export function ownershipOf(
  context: Context,
  call: { private?: boolean; user_group_id?: number }
): Pick<GroupRow, 'user_id' | 'user_group_id'> {
  if (call.private && call.user_group_id !== undefined)
    conflict('A package cannot be both private and shared with a group.');
  return {
    user_id: context.user.id,
    user_group_id: call.private ? null : requireAudience(context, call.user_group_id ?? EVERYONE_ID)
  };
}

function markCore(context: Context, ids: number[], is_core: boolean): void {
  for (const id of ids) findTask(context, id);
  context.db.update(tasks).set({ is_core }).where(inArray(tasks.id, ids)).run();
}

export const taskHandlers = {
  listTasks: ({ db, user }) =>
    db
      .select({ task: tasks })
      .from(tasks)
      .innerJoin(taskGroups, eq(tasks.taskgroupv2_id, taskGroups.id))
      .where(isOpenTo(db, user, taskGroups))
      .orderBy(tasks.id)
      .all()
      .map(({ task }) => task),

  getTask(context, { task_id }) {
    const task = findTask(context, task_id);
    requireOpen(context, groupOf(context, task));
    return presentTask(task);
  },

  createTask(context, call) {
    const [{ db }, { body }, ownership] = [context, call, ownershipOf(context, call)];
    const { name: pkg_name, version, meta_non_parallel, meta_parallel } = body;
    const objection = objectionTo(db, pkg_name, version);
    if (objection) conflict(objection);
    const defaults = { input_types: {}, output_types: {}, tags: [] };
    const meta = { meta_non_parallel: meta_non_parallel ?? {}, meta_parallel: meta_parallel ?? {} };
    return atomically(db, () => {
      const group = db
        .insert(taskGroups)
        .values({ pkg_name, version, origin: 'other', active: true, ...ownership })
        .returning()
        .get();
      return presentTask(
        db
          .insert(tasks)
          .values({ ...defaults, ...body, ...argvsOf(body), ...meta, taskgroupv2_id: group.id })
          .returning()
          .get()
      );
    });
  },

  updateTask(context, { task_id, body }) {
    const task = findTask(context, task_id);
    const { origin, pkg_name } = groupOf(context, task);
    const changesWork =
      body.command_non_parallel ?? body.command_parallel ?? body.input_types ?? body.output_types;
    // The built-in tasks are written again at every start, so an edit of theirs would not last.
    if (pkg_name === BUILT_IN_PACKAGE || (changesWork && origin !== 'other'))
      conflict(
        `"${task.name}" is defined by the manifest of ${pkg_name}, so this cannot be changed.`
      );
    const absent = PHASES.find(
      (phase) => body[`command_${phase}`] && !phasesOf(task.type).includes(phase)
    );
    if (absent) conflict(`A ${task.type} task cannot have command_${absent}.`);
    if (hasChanges(body))
      context.db
        .update(tasks)
        .set({ ...body, ...argvsOf(body) })
        .where(eq(tasks.id, task_id))
        .run();
    return presentTask(findTask(context, task_id));
  },

  deleteTask() {
    throw new Refusal(405, 'A single task cannot be deleted. Delete its task group.');
  },

  makeCore: (context, { body }) => markCore(context, body, true),
  makeNotCore: (context, { body }) => markCore(context, body, false)
} satisfies Partial<Handlers>;
