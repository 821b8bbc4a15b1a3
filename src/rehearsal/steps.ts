import { phasesOf, type Phase } from '$lib/contract/manifest';
import type { Rehearsal, RehearsedStep } from '$lib/contract/rehearsal';
import { resolveLocation } from '$lib/disk/locations';
import { withDefaults } from '$lib/forms/defaults';
import { referencesIn, type Reference } from '$lib/forms/references';
import type { Schema, Values } from '$lib/forms/schema';
import { taskForm } from '$lib/forms/task-form';
import { splitSlices } from '$lib/ngff/slices';
import { isInside } from '$lib/disk/real-path';
import { findTask } from '../tasks';
import { parseArguments } from '../tasks/protocol/arguments';
import type { Outlook } from '../tasks/protocol/outlook';

export interface StepForm {
  key: `args_${Phase}`;
  schema: Schema;
  /** With the defaults. */
  values: Values;
}

export function formsOf(step: RehearsedStep): StepForm[] {
  return phasesOf(step.task.type).map((phase) => {
    const { schema } = taskForm(step.task[`args_schema_${phase}`]);
    const values = withDefaults(schema, schema, step[`args_${phase}`] ?? {}) as Values;
    return { key: `args_${phase}`, schema, values };
  });
}

/** Their paths start at the step, as in `args_parallel.channel`. */
export const referencesOf = (step: RehearsedStep): Reference[] =>
  formsOf(step).flatMap(({ key, schema, values }) =>
    referencesIn(step.task, schema, values).map((each) => ({
      ...each,
      path: `${key}.${each.path}`
    }))
  );

/** Nothing is known of a task from a package. */
export function outlookOf(step: RehearsedStep): Outlook | undefined {
  return step.isBuiltIn ? findTask(step.task.name).outlookFor(formsOf(step)[0].values) : undefined;
}

/** A built-in converter's arguments, as the task itself would get them. */
export function converterArguments<Arguments>(
  { task, args_non_parallel }: RehearsedStep,
  zarr_dir: string
): Arguments {
  const schema = findTask(task.name).phases.non_parallel;
  return (schema && parseArguments(schema, { ...args_non_parallel, zarr_dir })) as Arguments;
}

export const fileOf = (typed: string): string => splitSlices(resolveLocation(typed)).path;

export const mayOpen = ({ readable }: Rehearsal, location: string): boolean =>
  !readable || isInside(location, readable);
