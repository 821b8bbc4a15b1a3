import { and, desc, eq } from 'drizzle-orm';
import type { Workflow } from '$lib/contract/replies';
import { typeFlow } from '$lib/contract/type-flow';
import { atomically } from '../db/database';
import { stepsOf } from '../db/queries';
import { workflows, type WorkflowRow } from '../db/schema';
import type { Context, Handlers } from './context';
import { findProject, findWorkflow, hasChanges, requireIdle, setStar } from './lookups';
import { conflict } from './refusal';
import { presentStep, renumberSteps, stepIdsOf } from './steps';

export function presentWorkflow(context: Context, row: WorkflowRow): Workflow {
  const task_list = stepsOf(context.db, row.id).map((step) => ({
    ...presentStep(step),
    warning: step.group.active ? null : 'Task is not active.'
  }));
  return { ...row, project: findProject(context, row), task_list };
}

function requireFreeName({ db }: Context, projectId: number, name: string, ownId?: number): void {
  const sameName = and(eq(workflows.project_id, projectId), eq(workflows.name, name));
  const other = db.select().from(workflows).where(sameName).get();
  if (other && other.id !== ownId) {
    conflict(`This project already has a workflow named "${name}". Choose another name.`);
  }
}

export function insertWorkflow(
  context: Context,
  values: typeof workflows.$inferInsert
): WorkflowRow {
  requireFreeName(context, findProject(context, values).id, values.name);
  return context.db.insert(workflows).values(values).returning().get();
}

function reorder(context: Context, workflowId: number, ids: number[]): void {
  const current = stepIdsOf(context, workflowId);
  if (ids.length !== current.length || !current.every((id) => ids.includes(id))) {
    conflict(`reordered_workflowtask_ids must hold each of [${current.join(', ')}] once.`);
  }
  renumberSteps(context, ids);
}

export const workflowHandlers = {
  listWorkflows(context, call) {
    const ofProject = eq(workflows.project_id, findProject(context, call).id);
    const rows = context.db
      .select()
      .from(workflows)
      .where(ofProject)
      .orderBy(desc(workflows.is_starred), workflows.name)
      .all();
    return rows.map((row) => presentWorkflow(context, row));
  },

  createWorkflow: (context, { project_id, body }) =>
    presentWorkflow(context, insertWorkflow(context, { ...body, project_id })),

  getWorkflow: (context, call) => presentWorkflow(context, findWorkflow(context, call)),

  updateWorkflow(context, call) {
    const { db } = context;
    const { id, project_id } = findWorkflow(context, call);
    const { reordered_workflowtask_ids: order, ...changes } = call.body;
    if (changes.name) requireFreeName(context, project_id, changes.name, id);
    if (order) requireIdle(context, 'workflow_id', id, 'reorder the steps');
    atomically(db, () => {
      if (order) reorder(context, id, order);
      if (hasChanges(changes)) db.update(workflows).set(changes).where(eq(workflows.id, id)).run();
    });
    return presentWorkflow(context, findWorkflow(context, call));
  },

  deleteWorkflow(context, call) {
    const { id } = findWorkflow(context, call);
    requireIdle(context, 'workflow_id', id, 'delete the workflow');
    context.db.delete(workflows).where(eq(workflows.id, id)).run();
  },

  starWorkflow: (context, call) => setStar(context, workflows, findWorkflow(context, call), true),
  unstarWorkflow: (context, call) =>
    setStar(context, workflows, findWorkflow(context, call), false),

  getTypeFlow(context, call) {
    const steps = stepsOf(context.db, findWorkflow(context, call).id);
    if (steps.length === 0) conflict('The workflow has no steps.');
    return typeFlow(steps);
  }
} satisfies Partial<Handlers>;
