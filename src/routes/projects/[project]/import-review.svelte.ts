import { api } from '$lib/client/browser';
import { fitArguments } from '$lib/contract/arguments';
import { nameOf, type Installed } from '$lib/contract/catalogue';
import { PHASES, phasesOf } from '$lib/contract/manifest';
import type { WorkflowImport } from '$lib/contract/requests';
import { clashingTypes } from '$lib/contract/type-flow';
import {
  matchStep,
  type Match,
  type WantedStep,
  type WorkflowFile
} from '$lib/contract/workflow-file';

type ImportedStep = WorkflowImport['task_list'][number];

/** A task, or the decision to do without the step. Undefined is undecided. */
export type Choice = Installed | 'omit' | undefined;

/** Settings that were written for another task, in a shape that `chosen` can be given. */
async function adapted({ settings }: WantedStep, chosen: Installed): Promise<ImportedStep> {
  const task = await api.getTask({ task_id: chosen.id });
  const { args_non_parallel = null, args_parallel = null, type_filters = {} } = settings;
  const clashes = clashingTypes(task.input_types, type_filters);
  const lacking = PHASES.filter((phase) => !phasesOf(task.type).includes(phase));
  return {
    ...settings,
    ...fitArguments({ args_non_parallel, args_parallel }, task),
    ...Object.fromEntries(lacking.map((phase) => [`meta_${phase}`, null])),
    type_filters: Object.fromEntries(
      Object.entries(type_filters).filter(([name]) => !clashes.includes(name))
    ),
    task: nameOf(chosen)
  };
}

/** A workflow on its way in. A step whose very task is not installed waits for the user's choice. */
export class ImportReview {
  readonly matches: Match[];
  choices: Choice[];

  constructor(
    readonly file: WorkflowFile,
    readonly installed: Installed[]
  ) {
    this.matches = file.steps.map((step) => matchStep(step, installed));
    this.choices = $state.raw(this.matches.map(({ exact }) => exact));
  }

  get undecided(): number {
    return this.choices.filter((choice) => !choice).length;
  }

  async steps(): Promise<ImportedStep[]> {
    const steps = this.file.steps.flatMap((step, index) => {
      const chosen = this.choices[index];
      if (!chosen || chosen === 'omit') return [];
      return this.matches[index].exact
        ? { ...step.settings, task: nameOf(chosen) }
        : adapted(step, chosen);
    });
    return Promise.all(steps);
  }
}
