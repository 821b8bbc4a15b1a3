import { eq } from 'drizzle-orm';
import isEqual from 'fast-deep-equal';
import { fingerprintOf } from '$lib/contract/fingerprint';
import { PHASES, phasesOf } from '$lib/contract/manifest';
import type { Step } from '$lib/contract/replies';
import type { StepUpdate } from '$lib/contract/requests';
import { clashingTypes } from '$lib/contract/type-flow';
import { quoteAll } from '$lib/text/wording';
import { atomically } from '../db/database';
import { stepsOf, type StepRow } from '../db/queries';
import { steps, type TaskRow } from '../db/schema';
import type { Context, Handlers } from './context';
import { findStep, findWorkflow, hasChanges, requireIdle } from './lookups';
import { conflict, forbid, Refusal } from './refusal';
import { presentTask, requireUsable } from './tasks';

export function presentStep(row: StepRow): Step {
  return { ...row, task_type: row.task.type, task: presentTask(row.task) };
}

const isEmpty = (value: object | null | undefined): boolean =>
  Object.keys(value ?? {}).length === 0;

/** Checks settings against their task and their author, and gives them as they are stored. */
export function storable(
  { user }: Context,
  settings: StepUpdate,
  task: TaskRow,
  before?: StepRow
): StepUpdate {
  const stored = { ...settings };
  for (const phase of PHASES) {
    const [lines, ...approved] = [settings, task, before].map(
      (each) => each?.[`meta_${phase}`]?.extra_lines ?? []
    );
    if (!user.is_superuser && ![[], ...approved].some((each) => isEqual(each, lines)))
      forbid(
        'Only an administrator may set "extra_lines" under Resources, since they run in a shell. Remove them.'
      );
    for (const key of [`args_${phase}`, `meta_${phase}`] as const) {
      if (settings[key] && isEmpty(settings[key])) stored[key] = null;
      if (stored[key] && !phasesOf(task.type).includes(phase)) {
        conflict(`"${task.name}" is a ${task.type} task, so it cannot have ${key}.`);
      }
    }
  }
  const clashes = clashingTypes(task.input_types, settings.type_filters ?? {});
  if (clashes.length > 0) {
    conflict(
      `The step's filter on ${quoteAll(clashes)} contradicts what "${task.name}" works on. Remove it.`
    );
  }
  return stored;
}

/** Adds a step at `order`, without moving the others, and gives its id. */
export function insertStep(
  context: Context,
  place: { workflow_id: number; order: number },
  task: TaskRow,
  settings: StepUpdate
): number {
  const withTaskMeta = {
    ...settings,
    meta_non_parallel: { ...task.meta_non_parallel, ...settings.meta_non_parallel },
    meta_parallel: { ...task.meta_parallel, ...settings.meta_parallel }
  };
  const values = { ...storable(context, withTaskMeta, task), ...place, task_id: task.id };
  return context.db
    .insert(steps)
    .values({ ...values, type_filters: settings.type_filters ?? {} })
    .returning()
    .get().id;
}

export function renumberSteps({ db }: Context, ids: number[]): void {
  ids.forEach((id, order) => db.update(steps).set({ order }).where(eq(steps.id, id)).run());
}

export const stepIdsOf = ({ db }: Context, workflowId: number): number[] =>
  stepsOf(db, workflowId).map(({ id }) => id);

export const stepHandlers = {
  addSteps(context, call) {
    const workflow_id = findWorkflow(context, call).id;
    const ids = stepIdsOf(context, workflow_id);
    const order = call.order ?? ids.length;
    if (order > ids.length)
      conflict(`Cannot insert at ${order}: the workflow has ${ids.length} steps.`);
    if (order < ids.length) requireIdle(context, 'workflow_id', workflow_id, 'insert a step');
    atomically(context.db, () => {
      const added = call.body.map(({ task_id, ...settings }) =>
        insertStep(context, { workflow_id, order }, requireUsable(context, task_id), settings)
      );
      ids.splice(order, 0, ...added);
      renumberSteps(context, ids);
    });
    return stepsOf(context.db, workflow_id)
      .slice(order, order + call.body.length)
      .map(presentStep);
  },

  getStep: (context, call) => presentStep(findStep(context, call)),

  updateStep(context, call) {
    const step = findStep(context, call);
    if (call.expected !== undefined && call.expected !== fingerprintOf(step))
      throw new Refusal(412, 'The step was changed elsewhere. Read it again before saving.');
    const changes = storable(context, call.body, step.task, step);
    if (hasChanges(changes))
      context.db.update(steps).set(changes).where(eq(steps.id, step.id)).run();
    return presentStep(findStep(context, call));
  },

  deleteStep(context, call) {
    const { id, workflow_id } = findStep(context, call);
    requireIdle(context, 'workflow_id', workflow_id, 'remove a step');
    atomically(context.db, () => {
      context.db.delete(steps).where(eq(steps.id, id)).run();
      renumberSteps(context, stepIdsOf(context, workflow_id));
    });
  }
} satisfies Partial<Handlers>;
