import { and, eq } from 'drizzle-orm';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { WorkflowImport } from '$lib/contract/requests';
import { atomically } from '../db/database';
import { stepsOf } from '../db/queries';
import { taskGroups, tasks, type TaskRow } from '../db/schema';
import { compareVersions } from '../packages';
import type { Context, Handlers } from './context';
import { findWorkflow } from './lookups';
import { Refusal } from './refusal';
import { insertStep } from './steps';
import { insertWorkflow, presentWorkflow } from './workflows';

type WantedTask = WorkflowImport['task_list'][number]['task'];

/** Needs the exact version, except that a built-in task with none means the current one. */
function matchTask({ db }: Context, wanted: WantedTask): { task?: TaskRow; report: object } {
  const { pkg_name, name, version } = wanted;
  const candidates = db
    .select({ task: tasks, active: taskGroups.active })
    .from(tasks)
    .innerJoin(taskGroups, eq(tasks.taskgroupv2_id, taskGroups.id))
    .where(and(eq(taskGroups.pkg_name, pkg_name), eq(tasks.name, name)))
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

export const workflowFileHandlers = {
  exportWorkflow(context, call) {
    const workflow = findWorkflow(context, call);
    const task_list = stepsOf(context.db, workflow.id).map((step) => ({
      ...step,
      task: { pkg_name: step.group.pkg_name, version: step.task.version, name: step.task.name }
    }));
    return { ...workflow, task_list };
  },

  importWorkflow(context, { project_id, body: { task_list, ...details } }) {
    const matches = task_list.map(({ task }) => matchTask(context, task));
    const matched = matches.flatMap(({ task }) => task ?? []);
    return atomically(context.db, () => {
      const workflow = insertWorkflow(context, { ...details, project_id });
      if (matched.length < matches.length) {
        throw new Refusal(
          422,
          '[HAS_ERROR_DATA]',
          matches.map(({ report }) => report)
        );
      }
      task_list.forEach(({ task, type_filters, ...settings }, order) => {
        const place = { workflow_id: workflow.id, order };
        insertStep(context, place, matched[order], {
          ...settings,
          type_filters: type_filters ?? {}
        });
      });
      return presentWorkflow(context, workflow);
    });
  }
} satisfies Partial<Handlers>;
