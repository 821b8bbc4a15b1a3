import { checkSteps } from '$lib/client/browser';
import type { Finding } from '$lib/contract/rehearsal';
import { storeEdits } from '../../view/store-edits.svelte';
import type { StepDraft } from '../editing/step-draft.svelte';
import { plannedOf } from '../planned';
import type { JobWatcher } from './job-watcher.svelte';

/** After a pause in typing, and after the preview of the same edit. */
const PAUSE_MS = 700;
/** A check that takes longer than this does not hold up a run. */
const PATIENCE_MS = 4000;

/** What would go wrong in each step, kept up with the edits. A check that fails says nothing. */
export class Checks {
  private found: Map<StepDraft, Finding[]> | undefined = $state.raw();
  /** Files may have been changed in another window. */
  private returns = $state(0);

  /** Call this while a component starts. */
  constructor(
    private readonly steps: () => StepDraft[],
    private readonly watcher: JobWatcher
  ) {
    const question = $derived(
      watcher.isLoaded &&
        !watcher.isRunning &&
        JSON.stringify([this.planned, watcher.revision, storeEdits.count, this.returns])
    );
    let pause = 0;
    $effect(() => {
      if (!question) return;
      const stopper = new AbortController();
      const timer = setTimeout(() => this.refresh(stopper.signal), pause);
      pause = PAUSE_MS;
      return () => (clearTimeout(timer), stopper.abort());
    });
  }

  of(step: StepDraft): Finding[] {
    return this.found?.get(step) ?? [];
  }

  lookAgain(): void {
    this.returns++;
  }

  /** What is certain to fail in a run of these steps. */
  async errorsIn(first: number, last: number): Promise<Finding[]> {
    const request = { ...this.watcher.place, steps: this.planned.slice(0, last + 1), first };
    const report = await checkSteps(request, AbortSignal.timeout(PATIENCE_MS)).catch(
      () => undefined
    );
    return report?.findings.filter(({ severity }) => severity === 'error') ?? [];
  }

  private get planned(): ReturnType<typeof plannedOf>[] {
    return this.steps().map((step) => ({
      ...plannedOf(step),
      ran_at: this.watcher.ran[step.id]?.started
    }));
  }

  private async refresh(signal: AbortSignal): Promise<void> {
    const steps = [...this.steps()];
    const report =
      steps.length > 0
        ? await checkSteps({ ...this.watcher.place, steps: this.planned }, signal).catch(
            () => undefined
          )
        : undefined;
    if (signal.aborted) return;
    // eslint-disable-next-line svelte/prefer-svelte-reactivity -- It is replaced whole.
    this.found = new Map(
      steps.map((step, index) => [
        step,
        report?.findings.filter((each) => each.step === index) ?? []
      ])
    );
    this.watcher.withNewInputs = report?.outdated.map((index) => steps[index].id) ?? [];
  }
}
