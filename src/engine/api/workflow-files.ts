import { and, eq } from 'drizzle-orm';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { Workflow } from '$lib/contract/replies';
import type { WorkflowImport } from '$lib/contract/requests';
import { isOpenTo } from '../accounts/standing';
import { atomically } from '../db/database';
import { stepsOf } from '../db/queries';
import { taskGroups, tasks, type TaskRow } from '../db/schema';
import { compareVersions } from '../packages/registry';
import type { Context, Handlers } from './context';
import { findWorkflow } from './lookups';
import { conflict, Refusal } from './refusal';
import { insertStep } from './steps';
import { insertWorkflow, presentWorkflow } from './workflows';

type WantedTask = WorkflowImport['task_list'][number]['task'];

/** Needs the exact version, except that a built-in task with none means the current one. */
function matchTask({ db, user }: Context, wanted: WantedTask): { task?: TaskRow; report: object } {
  const { pkg_name, name, version } = wanted;
  const candidates = db
    .select({ task: tasks, active: taskGroups.active })
    .from(tasks)
    .innerJoin(taskGroups, eq(tasks.taskgroupv2_id, taskGroups.id))
    .where(
      and(eq(taskGroups.pkg_name, pkg_name), eq(tasks.name, name), isOpenTo(db, user, taskGroups))
    )
    .all();
  const takesAny = !version && pkg_name === BUILT_IN_PACKAGE;
  const task = candidates.find((each) => takesAny || each.task.version === version)?.task;
  const asked = { pkg_name, version: version ?? null, task_name: name };
  if (task) return { task, report: { outcome: 'success', ...asked, task_id: task.id } };
  const available_tasks = candidates.map(({ task, active }) => ({
    version: task.version,
    older_than_target: !!version && compareVersions(task.version, version) < 0,
    active,
    is_core: task.is_core
  }));
  return { report: { outcome: 'fail', ...asked, available_tasks } };
}

export function importWorkflow(
  context: Context,
  place: { project_id: number; template_id?: number },
  { task_list, ...details }: WorkflowImport
): Workflow {
  const matches = task_list.map(({ task }) => matchTask(context, task));
  const matched = matches.flatMap(({ task }) => task ?? []);
  return atomically(context.db, () => {
    const workflow = insertWorkflow(context, { ...details, ...place });
    if (matched.length < matches.length)
      throw new Refusal(
        422,
        '[HAS_ERROR_DATA]',
        matches.map(({ report }) => report)
      );
    task_list.forEach(({ task, type_filters, input_filters, ...settings }, order) => {
      if (Object.keys(input_filters?.attributes ?? {}).length > 0)
        conflict(
          `Step ${order + 1} filters images by attribute, which is now chosen for each job. Remove that filter.`
        );
      const filters = type_filters ?? input_filters?.types ?? {};
      insertStep(context, { workflow_id: workflow.id, order }, matched[order], {
        ...settings,
        type_filters: filters
      });
    });
    return presentWorkflow(context, workflow);
  });
}

export const workflowFileHandlers = {
  exportWorkflow(context, call) {
    const workflow = findWorkflow(context, call);
    const task_list = stepsOf(context.db, workflow.id).map((step) => ({
      ...step,
      task: { pkg_name: step.group.pkg_name, version: step.task.version, name: step.task.name }
    }));
    return { ...workflow, task_list };
  },

  importWorkflow: (context, { project_id, body }) => importWorkflow(context, { project_id }, body)
} satisfies Partial<Handlers>;
