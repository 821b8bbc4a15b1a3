import { untrack } from 'svelte';
import type { Finding } from '$lib/contract/rehearsal';
import type { JobCreate } from '$lib/contract/requests';
import { typeFlow } from '$lib/contract/type-flow';
import type { StepDraft } from '../editing/step-draft.svelte';
import type { WorkflowEditor } from '../editing/workflow-editor.svelte';
import { plannedOf } from '../planned';
import type { Checks } from './checks.svelte';
import type { RunPlan } from './forecast';
import type { JobWatcher } from './job-watcher.svelte';

type Plans = Partial<RunPlan>[];

/** Starts jobs, one after another, unless they are certain to fail. */
export class Launcher {
  /** Set once Run has met a form that is not filled in. */
  marksMissing = $state(false);
  private held: { plans: Plans; errors: Finding[]; steps: string } | undefined = $state.raw();
  /** They follow the job with this id, if it succeeds. */
  private queue: { after: number | undefined; plans: Plans } | undefined = $state.raw();

  /** Call this while a component starts. */
  constructor(
    private readonly editor: WorkflowEditor,
    private readonly watcher: JobWatcher,
    private readonly checks: Checks,
    private readonly select: (step: StepDraft, tab?: string) => Promise<void>
  ) {
    $effect(() => {
      const [{ job, isRunning, action }, { queue }] = [watcher, this];
      if (!queue || isRunning || action.busy) return;
      this.queue = undefined;
      if (job?.id === queue.after && job?.status === 'done')
        void untrack(() => this.run(queue.plans, true));
    });
  }

  /** Why the last run was held back, until anything is edited. */
  get objections(): Finding[] | undefined {
    return this.held && this.held.steps === this.stepsAsText ? this.held.errors : undefined;
  }

  async run(plans: Plans, isForced = false): Promise<void> {
    const before = this.watcher.job?.id;
    await this.watcher.run(() => this.prepare(plans, isForced));
    const after = this.watcher.job?.id;
    if (after !== before && plans.length > 1) this.queue = { after, plans: plans.slice(1) };
  }

  runAnyway(): Promise<void> {
    return this.run(this.held?.plans ?? [], true);
  }

  dismiss(): void {
    this.held = undefined;
  }

  private get stepsAsText(): string {
    return JSON.stringify(this.editor.steps.map(plannedOf));
  }

  private async prepare(plans: Plans, isForced: boolean): Promise<Partial<JobCreate> | undefined> {
    this.dismiss();
    if (!(await this.editor.saveWhole())) return undefined;
    const { steps } = this.editor;
    const [{ first = 0, last = Infinity, attributes = {} }] = plans;
    const isRun = (index: number): boolean =>
      plans.some(({ first = 0, last = Infinity }) => index >= first && index <= last);
    const invalid = steps.find((step, index) => isRun(index) && !step.isValid);
    this.marksMissing = invalid !== undefined;
    if (invalid) return void (await this.select(invalid, invalid.obstacles[0].tab));
    const errors = isForced
      ? []
      : (await this.checks.errorsIn(first, plans.at(-1)?.last ?? Infinity)).filter(({ step }) =>
          isRun(step)
        );
    if (errors.length > 0) {
      await this.select(
        steps[errors[0].step],
        errors[0].field === 'type_filters' ? 'images' : 'settings'
      );
      // Last, since "Run anyway" does nothing until this attempt has ended.
      this.held = { plans, errors, steps: this.stepsAsText };
      return undefined;
    }
    const flow = typeFlow(
      steps.map(({ id, task, body }) => ({ id, task, type_filters: body.type_filters }))
    );
    return {
      first_task_index: first,
      last_task_index: Math.min(last, steps.length - 1),
      attribute_filters: attributes,
      // Skipped steps set no filters, so the job starts with those that they would have set.
      type_filters: flow[first]?.current_type_filters
    };
  }
}
