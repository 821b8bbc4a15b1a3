import { SvelteSet } from 'svelte/reactivity';
import { AlertError, unlessMissing } from '$lib/client/alert-error';
import { api } from '$lib/client/browser';
import { stepSettings, type Workflow } from '$lib/contract/resources';
import { quoteAll } from '$lib/contract/text';
import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
import { StepDraft, type Arguments } from './step-draft.svelte';

/** Typing must pause this long before it is saved. The same pause ends one step of undo. */
const PAUSE_MS = 500;
const RETRY_MS = 3000;

/** Resolves to the step to show afterwards. */
type Undo = () => Promise<StepDraft | undefined>;

/** Edits a workflow. Every change saves itself, in order, and can be undone. */
export class WorkflowEditor {
  steps: StepDraft[];
  readonly errors = new FormErrorHandler();
  private undos: Undo[] = $state.raw([]);
  private requests = $state(0);
  private readonly unsaved = new SvelteSet<StepDraft>();
  private readonly ids: { project_id: number; workflow_id: number };
  private queue: Promise<unknown> = Promise.resolve();
  private retry: ReturnType<typeof setTimeout> | undefined;
  private typing: { step: StepDraft; timer: ReturnType<typeof setTimeout> } | undefined;

  constructor(workflow: Workflow) {
    this.ids = { project_id: workflow.project_id, workflow_id: workflow.id };
    this.steps = $state.raw(workflow.task_list.map((step) => new StepDraft(step)));
  }

  get saveState(): 'saved' | 'saving' | 'unsaved' {
    if (this.unsaved.size === 0 && this.requests === 0) return 'saved';
    return this.errors.alert ? 'unsaved' : 'saving';
  }

  get canUndo(): boolean {
    return this.undos.length > 0;
  }

  setArguments(step: StepDraft, args: Arguments): void {
    const before = step.args;
    if (this.typing?.step !== step) {
      this.remember(async () => {
        step.args = before;
        this.unsaved.add(step);
        return step;
      });
    }
    step.args = args;
    this.unsaved.add(step);
    clearTimeout(this.typing?.timer);
    this.typing = { step, timer: setTimeout(() => this.save(), PAUSE_MS) };
  }

  /** Sends what is unsaved, and tells whether the backend has it all now. */
  save(): Promise<boolean> {
    return this.inTurn(async () => true).then(Boolean);
  }

  add(taskId: number): Promise<StepDraft | undefined> {
    return this.inTurn(async () => {
      const [added] = await api.addSteps({ ...this.ids, body: [{ task_id: taskId }] });
      const step = new StepDraft(added);
      this.steps = [...this.steps, step];
      // Saving writes the schema's defaults in.
      this.unsaved.add(step);
      this.remember(() => this.takeOut(step).then(() => undefined));
      return step;
    });
  }

  async remove(step: StepDraft): Promise<void> {
    await this.inTurn(async () => {
      const order = this.steps.indexOf(step);
      if (order < 0) return;
      await this.takeOut(step);
      this.remember(async () => {
        const body = [
          { ...stepSettings.parse(step.saved), ...step.body, task_id: step.saved.task_id }
        ];
        [step.saved] = await api.addSteps({ ...this.ids, order, body });
        this.steps = this.steps.toSpliced(order, 0, step);
        return step;
      });
    });
  }

  async move(step: StepDraft, by: -1 | 1): Promise<void> {
    await this.inTurn(async () => {
      const before = this.steps;
      const order = Math.max(0, before.indexOf(step) + by);
      await this.reorder(before.filter((other) => other !== step).toSpliced(order, 0, step));
      this.remember(() => this.reorder(before).then(() => step));
    });
  }

  undo(): Promise<StepDraft | undefined> {
    return this.inTurn(async () => {
      const last = this.undos.at(-1);
      const step = await last?.();
      this.undos = this.undos.filter((undo) => undo !== last);
      return step;
    });
  }

  private remember(undo: Undo): void {
    this.undos = [...this.undos, undo];
  }

  private async takeOut(step: StepDraft): Promise<void> {
    await api.deleteStep({ ...this.ids, step_id: step.id });
    this.unsaved.delete(step);
    this.steps = this.steps.filter((other) => other !== step);
  }

  private async reorder(steps: StepDraft[]): Promise<void> {
    await api.updateWorkflow({
      ...this.ids,
      body: { reordered_workflowtask_ids: steps.map(({ id }) => id) }
    });
    this.steps = steps;
  }

  private async sendArguments(): Promise<void> {
    const gone: string[] = [];
    for (const step of [...this.unsaved]) {
      const sent = step.args;
      const saved = await api
        .updateStep({ ...this.ids, step_id: step.id, body: step.body })
        .catch(unlessMissing);
      if (saved) step.saved = saved;
      else gone.push(step.title);
      if (!saved) this.steps = this.steps.filter((other) => other !== step);
      if (!saved || step.args === sent) this.unsaved.delete(step);
    }
    if (gone.length > 0)
      throw new AlertError(
        `${quoteAll(gone)} was removed in another tab. Add it again if you need it.`,
        404
      );
  }

  /** Runs `change` after all earlier ones, then saves. Resolves to undefined if anything failed. */
  private inTurn<T>(change: () => Promise<T>): Promise<T | undefined> {
    clearTimeout(this.typing?.timer);
    this.typing = undefined;
    this.requests++;
    const turn = this.queue.then(async () => {
      let result: T | undefined;
      const succeeded = await this.errors.attempt(async () => {
        result = await change();
        await this.sendArguments();
      });
      this.requests--;
      clearTimeout(this.retry);
      // Without a status the server was not reached, and it may be back soon.
      if (this.unsaved.size > 0 && !succeeded && !this.errors.alert?.status) {
        this.retry = setTimeout(() => this.save(), RETRY_MS);
      }
      return succeeded ? result : undefined;
    });
    this.queue = turn;
    return turn;
  }
}
