import { eq, inArray } from 'drizzle-orm';
import { join, split } from 'shlex';
import { BUILT_IN_PACKAGE, PHASES, phasesOf, type Phase } from '$lib/contract/manifest';
import type { Task } from '$lib/contract/resources';
import { atomically } from '../db/database';
import { taskGroups, tasks, type GroupRow, type TaskRow } from '../db/schema';
import { objectionTo } from '../packages/registry';
import type { Context, Handlers } from './context';
import { hasChanges } from './lookups';
import { conflict, found, Refusal } from './refusal';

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
    throw new Refusal(422, [
      { type: 'value_error', loc: ['body', field], msg: 'A quote is not closed.' }
    ]);
  }
}

type Commands = Partial<Record<`command_${Phase}`, string>>;

const argvsOf = (commands: Commands): Partial<Record<`argv_${Phase}`, string[]>> => ({
  argv_non_parallel: argvOf('command_non_parallel', commands.command_non_parallel),
  argv_parallel: argvOf('command_parallel', commands.command_parallel)
});

export function findTask({ db }: Context, id: number): TaskRow {
  return found(db.select().from(tasks).where(eq(tasks.id, id)).get(), 'The task');
}

export function groupOf({ db }: Context, task: TaskRow): GroupRow {
  return found(
    db.select().from(taskGroups).where(eq(taskGroups.id, task.taskgroupv2_id)).get(),
    'The package'
  );
}

export function requireActive(context: Context, task: TaskRow): TaskRow {
  const { active, pkg_name, version } = groupOf(context, task);
  if (!active)
    conflict(
      `"${task.name}" is from ${pkg_name} ${version}, which is switched off. Switch it on under Tasks.`
    );
  return task;
}

function markCore(context: Context, ids: number[], is_core: boolean): void {
  for (const id of ids) findTask(context, id);
  context.db.update(tasks).set({ is_core }).where(inArray(tasks.id, ids)).run();
}

export const taskHandlers = {
  listTasks: ({ db }) => db.select().from(tasks).orderBy(tasks.id).all(),

  getTask: (context, { task_id }) => presentTask(findTask(context, task_id)),

  createTask({ db }, { body }) {
    const { name: pkg_name, version, meta_non_parallel, meta_parallel } = body;
    const objection = objectionTo(db, pkg_name, version);
    if (objection) conflict(objection);
    const defaults = { input_types: {}, output_types: {}, tags: [] };
    const meta = { meta_non_parallel: meta_non_parallel ?? {}, meta_parallel: meta_parallel ?? {} };
    return atomically(db, () => {
      const group = db
        .insert(taskGroups)
        .values({ pkg_name, version, origin: 'other', active: true })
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
