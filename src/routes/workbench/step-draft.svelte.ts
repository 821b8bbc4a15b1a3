import isEqual from 'fast-deep-equal';
import { phasesOf, RESERVED_ARGUMENTS, type Phase } from '$lib/contract/manifest';
import type { Step } from '$lib/contract/resources';
import { withDefaults } from '$lib/forms/defaults';
import { withoutProperties, type Schema, type Values } from '$lib/forms/schema';
import { validate, type Faults } from '$lib/forms/validation';

export type Arguments = Partial<Record<Phase, Values>>;

/** A step as it is being edited. */
export class StepDraft {
  /** As the backend last gave it. Its id changes when a removed step is put back. */
  saved: Step;
  args: Arguments;
  /** One for each phase of the task that has anything to fill in. */
  readonly forms: { phase: Phase; schema: Schema }[];
  readonly faults: Faults[];

  constructor(step: Step) {
    this.saved = $state.raw(step);
    this.forms = phasesOf(step.task_type)
      .map((phase) => ({
        phase,
        schema: withoutProperties(step.task[`args_schema_${phase}`] ?? {}, RESERVED_ARGUMENTS)
      }))
      .filter(
        ({ phase, schema }) =>
          Object.keys({ ...schema.properties, ...step[`args_${phase}`] }).length > 0
      );
    const args = this.forms.map(({ phase, schema }) => [
      phase,
      withDefaults(schema, schema, step[`args_${phase}`] ?? {})
    ]);
    this.args = $state.raw(Object.fromEntries(args));
    this.faults = $derived(
      this.forms.map(({ phase, schema }) =>
        validate(schema, step.task.args_schema_version, this.args[phase])
      )
    );
  }

  get id(): number {
    return this.saved.id;
  }

  get title(): string {
    return this.saved.alias ?? this.saved.task.name;
  }

  get isValid(): boolean {
    return this.faults.every((faults) => Object.keys(faults).length === 0);
  }

  /** Whether `used` means the same as what the form holds now. */
  hasArguments(used: Partial<Record<Phase, unknown>>): boolean {
    const plain = (schema: Schema, values: unknown): unknown =>
      withDefaults(schema, schema, values ?? {});
    return this.forms.every(({ phase, schema }) =>
      isEqual(plain(schema, used[phase]), plain(schema, this.args[phase]))
    );
  }

  /** The arguments as a request names them. */
  get body(): { args_non_parallel?: Values; args_parallel?: Values } {
    return { args_non_parallel: this.args.non_parallel, args_parallel: this.args.parallel };
  }
}
