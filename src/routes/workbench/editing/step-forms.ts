import { phasesOf, type Phase } from '$lib/contract/manifest';
import type { Task } from '$lib/contract/replies';
import type { Schema, Values } from '$lib/forms/schema';
import { taskForm, type TaskForm } from '$lib/forms/task-form';

export interface StepForm extends TaskForm {
  tab: 'settings' | 'resources';
  /** Where a step keeps the form's values. */
  key: `${'args' | 'meta'}_${Phase}`;
  phase: Phase;
}

/** The task's own needs are the defaults. */
function resourceSchema(needs: Values): Schema {
  return {
    type: 'object',
    additionalProperties: true,
    properties: {
      cpus_per_task: { title: 'CPUs', type: 'integer', minimum: 1, default: needs.cpus_per_task },
      mem: {
        title: 'Memory',
        type: ['integer', 'string'],
        minimum: 1,
        pattern: '^\\d+[MGT]?$',
        default: needs.mem,
        'x-pattern-hint': 'Type an amount, such as 16 or 500 MB.',
        'x-widget': 'memory'
      },
      needs_gpu: { title: 'GPU', type: 'boolean', default: needs.needs_gpu, 'x-widget': 'switch' },
      time: {
        title: 'Time limit',
        description: 'Such as 90 min. Leave it empty for the usual limit.',
        type: ['integer', 'string'],
        default: needs.time,
        'x-widget': 'duration'
      }
    }
  };
}

// Every save brings a new copy of the task, and compiling its schemas again would stall typing.
const known = new Map<string, StepForm[]>();

export function formsOf(task: Task): StepForm[] {
  const id = `${task.id} ${task.version}`;
  const forms =
    known.get(id) ??
    phasesOf(task.type).flatMap((phase): StepForm[] => [
      { tab: 'settings', key: `args_${phase}`, phase, ...taskForm(task[`args_schema_${phase}`]) },
      {
        tab: 'resources',
        key: `meta_${phase}`,
        phase,
        schema: resourceSchema(task[`meta_${phase}`])
      }
    ]);
  known.set(id, forms);
  return forms;
}
