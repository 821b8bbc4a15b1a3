import * as z from 'zod/mini';
import type { Place, PreviewRequest } from '$lib/contract/rehearsal';
import { storeEdits } from '../../view/store-edits.svelte';
import type { StepDraft } from '../editing/step-draft.svelte';
import { plannedOf } from '../planned';
import type { JobWatcher } from '../running/job-watcher.svelte';
import { dueSteps } from '../running/staleness';
import { Trial } from './trial.svelte';

export const MOST_PINS = 3;

const storedPins = z.catch(
  z.array(z.object({ name: z.string(), field: z.string(), t: z.number() })),
  []
);

export type Pin = z.infer<typeof storedPins>[number];

function readPins(key: string): Pin[] {
  try {
    return storedPins.parse(JSON.parse(localStorage[key])).slice(0, MOST_PINS);
  } catch {
    return [];
  }
}

/** The workbench's preview: what it is of, and where. */
export class Previewing {
  place: Place = $state.raw({});
  pins: Pin[] = $state.raw([]);
  readonly trial: Trial;
  /** The first of the steps that cannot run yet. */
  readonly unfinished: StepDraft | undefined;
  /** Undefined while there is nothing to preview. */
  readonly request: PreviewRequest | undefined;
  /** The steps as they were when the user let their packages run. */
  private allowed = $state('');
  private attempts = $state(0);
  private readonly storageKey: string;

  /** `steps` end with the one to preview. Call this while a component starts. */
  constructor(
    readonly steps: () => StepDraft[],
    private readonly watcher: JobWatcher
  ) {
    const { project_id, dataset_id } = watcher.place;
    this.pins = readPins((this.storageKey = `pins ${dataset_id}`));
    this.unfinished = $derived(steps().find((step) => !step.isValid));
    this.request = $derived.by(() => {
      if (this.planned.length === 0 || !watcher.isLoaded) return undefined;
      const first = [...dueSteps(this.runnable, watcher), true].indexOf(true);
      return {
        project_id,
        dataset_id,
        steps: this.planned,
        first,
        place: this.place,
        runs_packages: this.allowed === JSON.stringify(this.planned)
      };
    });
    this.trial = new Trial(
      () => this.request,
      () => this.revision
    );
  }

  /** Changes when the dataset's images may have. */
  get revision(): string {
    return `${this.watcher.isRunning || this.watcher.revision} ${storeEdits.count} ${this.attempts}`;
  }

  /** The place in view, as a pin. */
  get here(): Pin | undefined {
    const { setting } = this.trial;
    return setting && { name: setting.name, field: setting.field, t: setting.t };
  }

  move(change: Place): void {
    this.place = { ...this.place, ...this.here, ...change };
  }

  allowPackages(isAllowed: boolean): void {
    this.allowed = isAllowed ? JSON.stringify(this.planned) : '';
  }

  tryAgain(): void {
    this.attempts++;
  }

  setPins(pins: Pin[]): void {
    this.pins = pins;
    try {
      localStorage[this.storageKey] = JSON.stringify(pins);
    } catch {
      // They then last only as long as the page.
    }
  }

  private get planned(): PreviewRequest['steps'] {
    return this.runnable.map(plannedOf);
  }

  /** A step that is yet to be filled in shows what it will get. Half a typed value keeps the picture as it is. */
  private get runnable(): StepDraft[] {
    const [steps, { unfinished }] = [this.steps(), this];
    if (!unfinished) return steps;
    return unfinished.onlyLacksValues ? steps.slice(0, steps.indexOf(unfinished)) : [];
  }
}
