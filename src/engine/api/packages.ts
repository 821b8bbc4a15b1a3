import { and, eq } from 'drizzle-orm';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { Activity } from '$lib/contract/packages';
import type { Task, TaskGroup } from '$lib/contract/replies';
import { quoteAll } from '$lib/text/wording';
import { isOpenTo, userOf } from '../accounts/standing';
import { stepsOf } from '../db/queries';
import {
  activities,
  steps,
  taskGroups,
  tasks,
  workflows,
  type ActivityRow,
  type GroupRow
} from '../db/schema';
import { deactivatePackage, deletePackage, reactivatePackage, venvOf } from '../packages/lifecycle';
import { compareVersions } from '../packages/registry';
import type { Context, Handlers } from './context';
import { pageOf } from './paging';
import { conflict, forbid, found } from './refusal';
import { presentTask, requireOpen } from './tasks';
import { requireAudience } from './user-groups';

function workflowsUsing({ db }: Context, { id }: GroupRow): string[] {
  return db
    .selectDistinct({ name: workflows.name })
    .from(steps)
    .innerJoin(tasks, eq(steps.task_id, tasks.id))
    .innerJoin(workflows, eq(steps.workflow_id, workflows.id))
    .where(eq(tasks.taskgroupv2_id, id))
    .all()
    .map(({ name }) => name);
}

function presentGroup(context: Context, row: GroupRow): TaskGroup & { task_list: Task[] } {
  const { path, recipe } = row;
  return {
    ...row,
    task_list: context.db
      .select()
      .from(tasks)
      .where(eq(tasks.taskgroupv2_id, row.id))
      .orderBy(tasks.id)
      .all()
      .map(presentTask),
    in_use: workflowsUsing(context, row).length > 0,
    user_email: userOf(context.db, row.user_id).email,
    pixi_version: null,
    venv_path: path && venvOf(path),
    archive_path: recipe?.wheel ?? null,
    pip_extras: recipe?.extras ?? null,
    pinned_package_versions_pre: recipe?.pinsBefore ?? {},
    pinned_package_versions_post: recipe?.pinsAfter ?? {}
  };
}

function findGroup({ db }: Context, { group_id }: { group_id: number }): GroupRow {
  return found(
    db.select().from(taskGroups).where(eq(taskGroups.id, group_id)).get(),
    'The package'
  );
}

/** The package, if nothing else is being done to it or with it. */
function findIdleGroup(context: Context, call: { group_id: number }): GroupRow {
  const group = findGroup(context, call);
  if (group.pkg_name === BUILT_IN_PACKAGE)
    conflict('The built-in tasks come with Platework, and always stay on.');
  if (context.activities.live().some(({ taskgroupv2_id }) => taskgroupv2_id === group.id))
    conflict('Something is already being done to this package. Wait until it has ended.');
  const job = context.runner
    .liveJobs()
    .find(({ workflow_dump }) =>
      stepsOf(context.db, workflow_dump.id).some((step) => step.group.id === group.id)
    );
  if (job) conflict(`Job ${job.id} uses this package. Wait for it, or stop it.`);
  return group;
}

function share(
  context: Context,
  call: { group_id: number; body: { user_group_id?: number | null } }
): TaskGroup {
  const { id, pkg_name } = findGroup(context, call);
  if (pkg_name === BUILT_IN_PACKAGE) conflict('The built-in tasks are for everyone.');
  if (call.body.user_group_id !== undefined)
    context.db
      .update(taskGroups)
      .set({ user_group_id: requireAudience(context, call.body.user_group_id) })
      .where(eq(taskGroups.id, id))
      .run();
  return presentGroup(context, findGroup(context, call));
}

function deactivate(context: Context, call: { group_id: number }): Activity {
  const group = findIdleGroup(context, call);
  if (!group.active) conflict('The package is already switched off.');
  return deactivatePackage(context, group);
}

function reactivate(context: Context, call: { group_id: number }): Activity {
  if (findGroup(context, call).active) conflict('The package is already switched on.');
  return reactivatePackage(context, findIdleGroup(context, call));
}

function remove(context: Context, call: { group_id: number }): Activity {
  const group = findIdleGroup(context, call);
  const users = workflowsUsing(context, group);
  if (users.length > 0)
    conflict(
      `The package has steps in ${quoteAll(users)}. Remove those first, or switch it off instead.`
    );
  return deletePackage(context, group);
}

export const packageHandlers = {
  listTaskGroups(context, { only_active, only_owner }) {
    const { db, user } = context;
    const packages = new Map<string, TaskGroup[]>();
    const groups = db
      .select()
      .from(taskGroups)
      .where(
        and(
          isOpenTo(db, user, taskGroups),
          only_owner ? eq(taskGroups.user_id, user.id) : undefined
        )
      )
      .all()
      .filter(({ active }) => active || !only_active)
      .sort(
        (a, b) =>
          a.pkg_name.localeCompare(b.pkg_name, 'en') || compareVersions(b.version, a.version)
      );
    for (const group of groups)
      packages.set(group.pkg_name, [
        ...(packages.get(group.pkg_name) ?? []),
        presentGroup(context, group)
      ]);
    return [...packages];
  },

  getTaskGroup: (context, call) =>
    presentGroup(context, requireOpen(context, findGroup(context, call))),

  listAllTaskGroups: (context, call) =>
    pageOf(
      context.db
        .select()
        .from(taskGroups)
        .orderBy(taskGroups.id)
        .all()
        .map((row) => presentGroup(context, row)),
      call
    ),

  shareTaskGroup: share,
  shareAnyTaskGroup: share,
  deactivateTaskGroup: deactivate,
  deactivateAnyTaskGroup: deactivate,
  reactivateTaskGroup: reactivate,
  reactivateAnyTaskGroup: reactivate,
  deleteTaskGroup: remove,
  deleteAnyTaskGroup: remove,

  listActivities(
    context,
    {
      task_group_activity_id: id,
      taskgroupv2_id,
      status,
      action,
      pkg_name = '',
      timestamp_started_min
    }
  ) {
    context.activities.live();
    const wanted = Object.entries({ id, taskgroupv2_id, status, action }).filter(
      ([, value]) => value !== undefined
    );
    return context.db
      .select()
      .from(activities)
      .where(eq(activities.user_id, context.user.id))
      .all()
      .filter((row) => wanted.every(([key, value]) => row[key as keyof ActivityRow] === value))
      .filter((row) => row.pkg_name.toLowerCase().includes(pkg_name.toLowerCase()))
      .filter(
        (row) =>
          !timestamp_started_min ||
          Date.parse(row.timestamp_started) >= Date.parse(timestamp_started_min)
      );
  },

  getActivity(context, { activity_id }) {
    context.activities.live();
    const row = found(
      context.db.select().from(activities).where(eq(activities.id, activity_id)).get(),
      'The activity'
    );
    // An installer's log can show the address of a private index.
    return row.user_id === context.user.id ? row : forbid("This activity is someone else's.");
  }
} satisfies Partial<Handlers>;
