import { AlertError, unlessMissing } from '$lib/client/alert-error';
import { api } from '$lib/client/browser';
import { fingerprintOf } from '$lib/contract/fingerprint';
import type { StepSettings, Workflow } from '$lib/contract/replies';
import { quoteAll } from '$lib/text/wording';
import { completed, StepDraft } from './step-draft.svelte';

/** A workflow's steps, kept in agreement with the backend. Its methods must be called one at a time. */
export class StepStore {
  steps: StepDraft[];
  /** Another tab's edits have been taken in since the last one here. */
  hasNews = $state(false);
  readonly ids: { project_id: number; workflow_id: number };

  constructor(
    workflow: Workflow,
    readonly isGuarded: boolean
  ) {
    this.ids = { project_id: workflow.project_id, workflow_id: workflow.id };
    this.steps = $state.raw(workflow.task_list.map((step) => new StepDraft(step)));
  }

  /** Reads what other tabs have done. */
  async pull(): Promise<void> {
    const before = this.steps;
    const after = (await api.getWorkflow(this.ids)).task_list.map((step) => {
      const draft = before.find(({ id }) => id === step.id) ?? new StepDraft(step);
      if (draft.takeIn(step)) this.hasNews = true;
      return draft;
    });
    if (after.length === before.length && after.every((step, index) => step === before[index]))
      return;
    [this.steps, this.hasNews] = [after, true];
    this.reportLost(before.filter((step) => step.isUnsaved && !after.includes(step)));
  }

  /** Saves every step that it can, and then throws the first failure. */
  async push(): Promise<void> {
    const failures: unknown[] = [];
    for (const step of this.steps.filter(({ isUnsaved }) => isUnsaved))
      await this.send(step).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  async insert(order: number, task_id: number, settings?: StepSettings): Promise<StepDraft> {
    const [added] = await api.addSteps({
      ...this.ids,
      order: this.clamped(order),
      body: [{ ...settings, task_id }]
    });
    const step = new StepDraft(added);
    step.isUnsaved = step.lacksDefaults;
    this.steps = this.steps.toSpliced(order, 0, step);
    return step;
  }

  /** The same draft returns, so that earlier changes to it can still be undone. */
  async putBack(step: StepDraft, order: number): Promise<StepDraft> {
    const body = [{ ...step.body, task_id: step.task.id }];
    [step.saved] = await api.addSteps({ ...this.ids, order: this.clamped(order), body });
    this.steps = this.steps.toSpliced(order, 0, step);
    return step;
  }

  async remove(step: StepDraft): Promise<undefined> {
    await api.deleteStep({ ...this.ids, step_id: step.id });
    this.steps = this.steps.filter((other) => other !== step);
  }

  async move(step: StepDraft, order: number): Promise<StepDraft> {
    if (!this.steps.includes(step)) this.reportLost([step]);
    const steps = this.steps.filter((other) => other !== step).toSpliced(order, 0, step);
    await api.updateWorkflow({
      ...this.ids,
      body: { reordered_workflowtask_ids: steps.map(({ id }) => id) }
    });
    this.steps = steps;
    return step;
  }

  /** `settings` gives the arguments for the new task. */
  async replaceTask(step: StepDraft, task_id: number, settings: StepSettings): Promise<StepDraft> {
    const { args_non_parallel, args_parallel } = settings;
    await this.send(step);
    const saved = await api.replaceTask({
      ...this.ids,
      workflow_task_id: step.id,
      task_id,
      body: {}
    });
    step.saved = saved;
    step.settings = completed({ ...saved, args_non_parallel, args_parallel }, saved.task);
    step.isUnsaved = true;
    return step;
  }

  /** Undefined appends. */
  private clamped(order: number): number | undefined {
    return order < this.steps.length ? order : undefined;
  }

  private async send(step: StepDraft, isBehind = !this.isGuarded): Promise<void> {
    const ids = { ...this.ids, step_id: step.id };
    if (isBehind) {
      const current = await api.getStep(ids).catch(unlessMissing);
      if (!current) {
        this.steps = this.steps.filter((other) => other !== step);
        return this.reportLost([step]);
      }
      if (step.takeIn(current)) this.hasNews = true;
    }
    if (step.clashes.length > 0)
      throw new AlertError(
        `"${step.title}" was also changed in another tab. Choose which settings to keep.`,
        412
      );
    const sent = step.settings;
    try {
      step.saved = await api.updateStep({
        ...ids,
        expected: fingerprintOf(step.saved),
        body: step.body
      });
    } catch (error) {
      const { status, message } = AlertError.from(error);
      if (!isBehind && (status === 412 || status === 404)) return this.send(step, true);
      if (status !== 422) throw error;
      step.errors.handle(error);
      throw new AlertError(`"${step.title}" is not saved. ${message}`, status);
    }
    step.errors.clear();
    step.settle('ours');
    step.isUnsaved = step.settings !== sent;
  }

  private reportLost(steps: StepDraft[]): void {
    if (steps.length === 0) return;
    throw new AlertError(
      `${quoteAll(steps.map(({ title }) => title))} was removed in another tab. Add it again if you need it.`,
      404
    );
  }
}
