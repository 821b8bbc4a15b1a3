import { and, eq } from 'drizzle-orm';
import isEqual from 'fast-deep-equal';
import type { TaskType } from '$lib/contract/manifest';
import { isOpenTo } from '../accounts/standing';
import { stepsOf } from '../db/queries';
import { steps, taskGroups, tasks } from '../db/schema';
import { compareVersions } from '../packages/registry';
import type { Handlers } from './context';
import { findStep, findWorkflow, requireIdle } from './lookups';
import { conflict } from './refusal';
import { presentStep, storable } from './steps';
import { requireUsable } from './tasks';

type Meta = Record<string, unknown>;

/** A task may only have become a converter, since that changes none of its phases. */
const canBecome = (from: TaskType, to: TaskType): boolean =>
  to === from || to === `converter_${from}`;

/** The new task's resources, with what the user added, changed or removed on top. */
function carriedMeta(own: Meta | null, before: Meta, after: Meta): Meta {
  if (!own) return after;
  const edits = Object.entries(own).filter(([key, value]) => !isEqual(value, before[key]));
  const kept = Object.entries(after).filter(([key]) => key in own || !(key in before));
  return Object.fromEntries([...kept, ...edits]);
}

export const versionHandlers = {
  listNewerVersions: (context, call) =>
    stepsOf(context.db, findWorkflow(context, call).id).map(({ task, group }) =>
      context.db
        .select({ task_id: tasks.id, version: tasks.version, type: tasks.type })
        .from(tasks)
        .innerJoin(taskGroups, eq(tasks.taskgroupv2_id, taskGroups.id))
        .where(
          and(
            eq(taskGroups.pkg_name, group.pkg_name),
            eq(taskGroups.active, true),
            isOpenTo(context.db, context.user, taskGroups),
            eq(tasks.name, task.name)
          )
        )
        .all()
        .filter(
          ({ version, type }) =>
            canBecome(task.type, type) && compareVersions(version, task.version) > 0
        )
        .sort((a, b) => compareVersions(a.version, b.version))
    ),

  replaceTask(context, { workflow_task_id: step_id, task_id, body, ...ids }) {
    const [step, task] = [findStep(context, { ...ids, step_id }), requireUsable(context, task_id)];
    // The way back is open too, so that an update can be undone.
    if (!canBecome(step.task.type, task.type) && !canBecome(task.type, step.task.type))
      conflict(
        `A ${step.task.type} task cannot be replaced by a ${task.type} one. Add a new step instead.`
      );
    requireIdle(context, 'workflow_id', step.workflow_id, "change a step's version");
    const changes = storable(
      context,
      {
        args_non_parallel: body.args_non_parallel ?? undefined,
        args_parallel: body.args_parallel ?? undefined,
        meta_non_parallel: carriedMeta(
          step.meta_non_parallel,
          step.task.meta_non_parallel,
          task.meta_non_parallel
        ),
        meta_parallel: carriedMeta(step.meta_parallel, step.task.meta_parallel, task.meta_parallel),
        type_filters: step.type_filters
      },
      task,
      step
    );
    context.db
      .update(steps)
      .set({
        ...changes,
        meta_non_parallel: changes.meta_non_parallel ?? {},
        meta_parallel: changes.meta_parallel ?? {},
        task_id
      })
      .where(eq(steps.id, step_id))
      .run();
    return presentStep(findStep(context, { ...ids, step_id }));
  }
} satisfies Partial<Handlers>;
