import { accessSync, constants, statSync } from 'node:fs';
import { eq } from 'drizzle-orm';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import { normalisedName, WHEEL_NAME, type Activity } from '$lib/contract/packages';
import type { Task, TaskGroup } from '$lib/contract/resources';
import { quoteAll } from '$lib/contract/text';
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
import {
  deactivatePackage,
  deletePackage,
  installPackage,
  reactivatePackage,
  venvOf
} from '../packages/lifecycle';
import { findPackageRoot } from '../packages/python';
import { addPackage, compareVersions, objectionTo } from '../packages/registry';
import { OWNER_EMAIL, type Context, type Handlers } from './context';
import { conflict, found, Refusal } from './refusal';
import { presentTask } from './tasks';

const presentActivity = (row: ActivityRow): Activity => ({ ...row, user_id: 1 });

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
    user_email: OWNER_EMAIL,
    user_group_id: null,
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

function refuseField(field: string, msg: string): never {
  throw new Refusal(422, [{ type: 'value_error', loc: ['body', field], msg }]);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const packageHandlers = {
  listTaskGroups(context, { only_active }) {
    const packages = new Map<string, TaskGroup[]>();
    const groups = context.db
      .select()
      .from(taskGroups)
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

  getTaskGroup: (context, call) => presentGroup(context, findGroup(context, call)),

  collectPip(context, { body }) {
    const [, given = '', version] = body.file
      ? (WHEEL_NAME.exec(body.file.name) ?? [])
      : ['', body.package, body.package_version];
    const name = normalisedName(given);
    const objection = objectionTo(context.db, name, version);
    if (objection) conflict(objection);
    if (
      context.activities
        .live()
        .some((other) => other.pkg_name === name && other.version === (version ?? ''))
    )
      conflict(`${name} is already being installed.`);
    const recipe = {
      extras: body.package_extras?.replace(/\s/g, ''),
      pinsBefore: body.pinned_package_versions_pre ?? {},
      pinsAfter: body.pinned_package_versions_post ?? {}
    };
    return presentActivity(
      installPackage(context, {
        name,
        version,
        pythonVersion: body.python_version,
        recipe,
        upload: body.file
      })
    );
  },

  collectPixi: () =>
    conflict(
      'Platework does not build pixi environments. Build it with pixi, and add it as an existing environment.'
    ),

  async collectCustom(
    { db },
    {
      body: {
        label,
        version,
        manifest,
        python_interpreter: interpreter,
        package_root,
        package_name
      }
    }
  ) {
    if (!isProgram(interpreter))
      refuseField('python_interpreter', `${interpreter} is not a program that Platework may run.`);
    const folder =
      package_root ??
      (await findPackageRoot(interpreter, package_name ?? '').catch((error: Error) =>
        refuseField('python_interpreter', `This did not answer as Python does: ${error.message}`)
      ));
    if (!folder)
      refuseField(
        'package_name',
        `This environment has no package "${package_name}". Check the name, or give its folder.`
      );
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      refuseField('package_root', `${folder} is not a folder.`);
    const objection = objectionTo(db, label, version, manifest);
    if (objection) conflict(objection);
    return addPackage(
      db,
      { pkg_name: label, version, origin: 'other' },
      { folder, interpreter },
      manifest
    ).map(presentTask);
  },

  deactivateTaskGroup(context, call) {
    const group = findIdleGroup(context, call);
    if (!group.active) conflict('The package is already switched off.');
    return presentActivity(deactivatePackage(context, group));
  },

  reactivateTaskGroup(context, call) {
    if (findGroup(context, call).active) conflict('The package is already switched on.');
    return presentActivity(reactivatePackage(context, findIdleGroup(context, call)));
  },

  deleteTaskGroup(context, call) {
    const group = findIdleGroup(context, call);
    const users = workflowsUsing(context, group);
    if (users.length > 0)
      conflict(
        `The package has steps in ${quoteAll(users)}. Remove those first, or switch it off instead.`
      );
    return presentActivity(deletePackage(context, group));
  },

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
      .all()
      .filter((row) => wanted.every(([key, value]) => row[key as keyof ActivityRow] === value))
      .filter((row) => row.pkg_name.toLowerCase().includes(pkg_name.toLowerCase()))
      .filter(
        (row) =>
          !timestamp_started_min ||
          Date.parse(row.timestamp_started) >= Date.parse(timestamp_started_min)
      )
      .map(presentActivity);
  },

  getActivity(context, { activity_id }) {
    context.activities.live();
    return presentActivity(
      found(
        context.db.select().from(activities).where(eq(activities.id, activity_id)).get(),
        'The activity'
      )
    );
  }
} satisfies Partial<Handlers>;
