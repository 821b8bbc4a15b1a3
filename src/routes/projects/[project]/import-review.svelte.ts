import { api } from '$lib/client/browser';
import { fitArguments } from '$lib/contract/arguments';
import { installedTasks, nameOf, packageOf, type Installed } from '$lib/contract/catalogue';
import { BUILT_IN_PACKAGE, PHASES, phasesOf } from '$lib/contract/manifest';
import { normalisedName } from '$lib/contract/packages';
import type { TaskGroup } from '$lib/contract/replies';
import type { WorkflowImport } from '$lib/contract/requests';
import { clashingTypes } from '$lib/contract/type-flow';
import {
  matchStep,
  type Match,
  type WantedStep,
  type WorkflowFile
} from '$lib/contract/workflow-file';

type Packages = [string, TaskGroup[]][];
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
  readonly installed: Installed[];
  readonly matches: Match[];
  private packages: Packages;
  private decisions: Choice[] = $state.raw([]);

  constructor(
    readonly file: WorkflowFile,
    packages: Packages
  ) {
    this.packages = $state.raw(packages);
    this.installed = $derived(
      installedTasks(
        this.packages.map(([name, groups]) => [name, groups.filter(({ active }) => active)])
      )
    );
    this.matches = $derived(file.steps.map((step) => matchStep(step, this.installed)));
  }

  get choices(): Choice[] {
    // A chosen task is looked up again, since installing a package makes the list anew.
    const current = (choice: Choice): Choice =>
      typeof choice === 'object' ? this.installed.find(({ id }) => id === choice.id) : choice;
    return this.matches.map(({ exact }, index) => exact ?? current(this.decisions[index]));
  }

  set choices(choices: Choice[]) {
    this.decisions = choices;
  }

  /** The versions whose installing would settle a step. */
  get installable(): { pkg_name: string; version: string; dormant?: TaskGroup }[] {
    const all = this.file.steps.flatMap(({ task: { pkg_name: given, version }, obsolete }) => {
      const pkg_name = normalisedName(given);
      const twin = this.packages
        .flatMap(([, groups]) => groups)
        .find((group) => normalisedName(group.pkg_name) === pkg_name && group.version === version);
      const isOnOffer =
        !obsolete &&
        version &&
        !twin?.active &&
        pkg_name !== BUILT_IN_PACKAGE &&
        /^[a-z0-9-]+$/.test(pkg_name);
      return isOnOffer ? { pkg_name, version, dormant: twin } : [];
    });
    return all.filter(
      (each, index) => all.findIndex((other) => packageOf(other) === packageOf(each)) === index
    );
  }

  async refresh(): Promise<void> {
    this.packages = await api.listTaskGroups();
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
