import isEqual from 'fast-deep-equal';
import { fingerprintOf } from '$lib/contract/fingerprint';
import type { Phase } from '$lib/contract/manifest';
import { stepSettings, type Step, type StepSettings, type Task } from '$lib/contract/replies';
import { withDefaults } from '$lib/forms/defaults';
import { fieldsIn, isWithin, rootField } from '$lib/forms/fields';
import type { Values } from '$lib/forms/schema';
import { validate, type Faults } from '$lib/forms/validation';
import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
import { merge, type Clash } from './merge';
import { formsOf, type StepForm } from './step-forms';

/** Settings as they are saved: whole, with the defaults written in. */
export function completed(settings: StepSettings, task: Task): StepSettings {
  const filled = formsOf(task).map(({ key, schema }) => [
    key,
    withDefaults(schema, schema, settings[key] ?? {})
  ]);
  return {
    ...stepSettings.parse(settings),
    ...Object.fromEntries(filled),
    alias: settings.alias?.trim() || null,
    description: settings.description?.trim() || null
  };
}

type FaultsByForm = Partial<Record<StepForm['key'], Faults>>;

const areNone = (all: FaultsByForm): boolean =>
  Object.values(all).every((faults) => Object.keys(faults).length === 0);

/** One reason why a step cannot run. */
export interface Obstacle {
  tab: StepForm['tab'];
  text: string;
}

/** A step as it is being edited. */
export class StepDraft {
  /** As the backend last gave it. Its id changes when a removed step is put back. */
  saved: Step;
  /** As the forms show them. An emptied field stays empty here, though its default is saved. */
  settings: StepSettings;
  isUnsaved = $state(false);
  /** The backend's objections to the last save. */
  readonly errors = new FormErrorHandler((field) => this.shows(field));
  readonly forms: StepForm[];
  readonly body: StepSettings;
  readonly faults: FaultsByForm;
  /** They follow `faults` when `showFaults` is called, so that checking never holds up a key or a first look. */
  private shownFaults: FaultsByForm = $state.raw({});
  /** Another tab changed the same settings. Nothing is saved until the user has chosen. */
  readonly clashes: Clash[];
  private sharedBase: StepSettings | undefined = $state.raw();

  constructor(step: Step) {
    this.saved = $state.raw(step);
    this.settings = $state.raw(completed(step, step.task));
    this.forms = $derived(formsOf(this.task));
    this.body = $derived(completed(this.settings, this.task));
    this.faults = $derived(
      Object.fromEntries(
        this.forms.map(({ key, schema }) => [
          key,
          validate(schema, this.task.args_schema_version, this.body[key])
        ])
      )
    );
    this.clashes = $derived(
      this.sharedBase ? merge(this.sharedBase, this.body, this.stored).clashes : []
    );
  }

  get id(): number {
    return this.saved.id;
  }

  get task(): Task {
    return this.saved.task;
  }

  get title(): string {
    return this.body.alias ?? this.task.name;
  }

  get isValid(): boolean {
    return areNone(this.faults);
  }

  get onlyLacksValues(): boolean {
    return Object.values(this.faults)
      .flatMap((faults) => Object.values(faults))
      .every(({ isMissing }) => isMissing);
  }

  get looksValid(): boolean {
    return areNone(this.shownFaults);
  }

  get obstacles(): Obstacle[] {
    return this.forms.flatMap(({ tab, key, schema }) => {
      const fields = [...fieldsIn(rootField(schema, this.body[key]), schema)];
      return Object.entries(this.faults[key] ?? {}).map(([path, { message }]) => {
        const trail = fields.findLast((field) => isWithin(path, field.path))?.trail;
        return { tab, text: trail ? `${trail.join(' › ')}: ${message}` : message };
      });
    });
  }

  /** An imported step has yet to get its defaults written in. */
  get lacksDefaults(): boolean {
    return this.forms.some(({ key }) => !isEqual(this.saved[key] ?? {}, this.body[key]));
  }

  private get stored(): StepSettings {
    return completed(this.saved, this.task);
  }

  showFaults(): void {
    this.shownFaults = this.faults;
  }

  /** A form's own faults, and those that the backend found in it. */
  faultsOf({ key }: StepForm): Faults {
    const refused = Object.entries(this.errors.fields)
      .filter(([field]) => isWithin(field, key))
      .map(([field, message]) => [field.slice(key.length + 1), { message, isMissing: false }]);
    return { ...this.shownFaults[key], ...Object.fromEntries(refused) };
  }

  /** Whether `used` means the same as what the form holds now. */
  hasArguments(used: Partial<Record<Phase, unknown>>): boolean {
    return this.forms.every(
      ({ tab, key, phase, schema }) =>
        tab !== 'settings' ||
        isEqual(withDefaults(schema, schema, used[phase] ?? {}), this.body[key])
    );
  }

  /** Takes in what another tab has saved, keeping unsaved edits. Tells whether there was anything. */
  takeIn(step: Step): boolean {
    if (fingerprintOf(step) === fingerprintOf(this.saved)) return false;
    const base = this.sharedBase ?? this.stored;
    const { merged, clashes } = merge(base, this.body, completed(step, step.task));
    [this.saved, this.settings, this.sharedBase] = [
      step,
      merged,
      clashes.length > 0 ? base : undefined
    ];
    return true;
  }

  /** The settings that end a clash in favour of one side. */
  settle(side: 'ours' | 'theirs'): StepSettings {
    const [base, { body, stored }] = [this.sharedBase, this];
    this.sharedBase = undefined;
    return base && side === 'theirs' ? merge(base, stored, body).merged : body;
  }

  private shows(field: string): boolean {
    const paths = this.forms.flatMap(({ key, schema }) => [
      key,
      ...Array.from(
        fieldsIn(rootField(schema, this.body[key] as Values), schema),
        ({ path }) => `${key}.${path}`
      )
    ]);
    return ['alias', 'description', ...paths].includes(field);
  }
}
