import { AlertError } from '$lib/client/alert-error';
import type { Arguments } from '$lib/contract/arguments';
import type { StepSettings, Workflow } from '$lib/contract/replies';
import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
import { merge } from './merge';
import type { StepDraft } from './step-draft.svelte';
import { StepStore } from './step-store.svelte';
import { UndoHistory, type Change, type Direction } from './undo-history.svelte';

/** Typing must pause this long before it is saved. The same pause ends one step of undo. */
const PAUSE_MS = 500;
const RETRY_MS = 3000;

type Shown = StepDraft | undefined;

/** Edits a workflow. Every change saves itself, in order, and can be undone. */
export class WorkflowEditor {
  readonly store: StepStore;
  readonly history = new UndoHistory<Shown>();
  readonly errors = new FormErrorHandler();
  /** The step that was added last, until its follow-up steps have been offered. */
  justAdded: StepDraft | undefined = $state.raw();
  private requests = $state(0);
  private queue: Promise<unknown> = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** The edit that further typing still belongs to. */
  private typing: { step: StepDraft; after: StepSettings } | undefined;
  private isClosed = false;

  constructor(workflow: Workflow, guardsSaves: boolean) {
    this.store = new StepStore(workflow, guardsSaves);
  }

  get steps(): StepDraft[] {
    return this.store.steps;
  }

  get saveState(): 'saved' | 'saving' | 'unsaved' {
    if (!this.steps.some(({ isUnsaved }) => isUnsaved))
      return this.requests > 0 ? 'saving' : 'saved';
    return this.errors.alert ? 'unsaved' : 'saving';
  }

  edit(step: StepDraft, changes: Partial<StepSettings>): void {
    const before = step.body;
    const typing = this.typing?.step === step ? this.typing : { step, after: before };
    if (typing !== this.typing) {
      // Only this edit is taken back, and not what another tab has changed since.
      const apply = async (from: StepSettings, to: StepSettings): Promise<StepDraft> => {
        [step.settings, step.isUnsaved] = [merge(from, to, step.body).merged, true];
        return step;
      };
      this.history.record({
        undo: () => apply(typing.after, before),
        redo: () => apply(before, typing.after)
      });
    }
    [step.settings, step.isUnsaved, this.store.hasNews] = [
      { ...step.settings, ...changes },
      true,
      false
    ];
    [typing.after, this.typing] = [step.body, typing];
    this.saveIn(PAUSE_MS);
  }

  /** An edit that is one step of undo by itself, such as an import. */
  editAtOnce(step: StepDraft, changes: Partial<StepSettings>): Promise<boolean> {
    this.typing = undefined;
    this.edit(step, changes);
    return this.save();
  }

  /** Sends what is unsaved, and tells whether the backend has it all now. */
  save(): Promise<boolean> {
    return this.inTurn(async () => {});
  }

  /** Makes the backend hold exactly what is on screen, defaults included, as a run or an export needs. */
  saveWhole(): Promise<boolean> {
    return this.inTurn(async () => {
      await this.store.pull();
      for (const step of this.steps) step.isUnsaved ||= step.lacksDefaults;
    });
  }

  async catchUp(): Promise<void> {
    await this.inTurn(() => this.store.pull());
  }

  add(taskId: number, order: number, settings?: StepSettings): Promise<Shown> {
    const isLast = order >= this.steps.length;
    return this.thenSave(async () => {
      // The end is the end, whatever another tab has done.
      if (!isLast) await this.store.pull();
      const step = await this.store.insert(isLast ? Infinity : order, taskId, settings);
      this.history.record({
        undo: () => this.store.remove(step),
        redo: () => this.store.putBack(step, order)
      });
      return (this.justAdded = step);
    });
  }

  duplicate(step: StepDraft): Promise<Shown> {
    const alias = `${step.title.slice(0, 190)} (copy)`;
    return this.add(step.task.id, this.steps.indexOf(step) + 1, { ...step.body, alias });
  }

  remove(step: StepDraft): Promise<Shown> {
    return this.restructure(async () => {
      const order = this.steps.indexOf(step);
      if (order < 0) return [undefined];
      await this.store.remove(step);
      const neighbour = this.steps[order] ?? this.steps.at(-1);
      return [
        neighbour,
        { undo: () => this.store.putBack(step, order), redo: () => this.store.remove(step) }
      ];
    });
  }

  /** `to` is given the step's place at that moment, so that quick presses add up. */
  move(step: StepDraft, to: (order: number) => number): Promise<Shown> {
    return this.restructure(async () => {
      const before = this.steps.indexOf(step);
      const after = Math.max(0, Math.min(this.steps.length - 1, to(before)));
      if (after === before) return [step];
      const change = {
        undo: () => this.store.move(step, before),
        redo: () => this.store.move(step, after)
      };
      return [await change.redo(), change];
    });
  }

  changeVersion(step: StepDraft, taskId: number, args: Arguments): Promise<Shown> {
    return this.restructure(async () => {
      const { task, body } = step;
      const change = {
        undo: () => this.store.replaceTask(step, task.id, body),
        redo: () => this.store.replaceTask(step, taskId, { ...body, ...args })
      };
      return [await change.redo(), change];
    });
  }

  travel(direction: Direction): Promise<Shown> {
    return this.thenSave(async () => {
      // Undoing an edit must work while the server is away.
      await this.store.pull().catch(() => {});
      return this.history.travel(direction);
    });
  }

  /** Nothing is tried again once the page is left. */
  close(): void {
    this.isClosed = true;
    void this.save();
  }

  private restructure(make: () => Promise<[Shown, Change<Shown>?]>): Promise<Shown> {
    return this.thenSave(async () => {
      await this.store.pull();
      const [shown, change] = await make();
      if (change) this.history.record(change);
      return shown;
    });
  }

  /** Resolves as soon as `change` is made, so that its result is shown while the save is on its way. */
  private thenSave(change: () => Promise<Shown>): Promise<Shown> {
    return new Promise(
      (resolve) => void this.inTurn(() => change().then(resolve)).then(() => resolve(undefined))
    );
  }

  private saveIn(delay: number): void {
    clearTimeout(this.timer);
    if (!this.isClosed) this.timer = setTimeout(() => this.save(), delay);
  }

  /** Runs `change` after all earlier ones, then saves. Tells whether both succeeded. */
  private inTurn(change: () => Promise<unknown>): Promise<boolean> {
    clearTimeout(this.timer);
    this.typing = undefined;
    this.requests++;
    const turn = this.queue.then(async () => {
      try {
        await change();
        await this.store.push();
        this.errors.clear();
        return true;
      } catch (error) {
        this.errors.handle(error);
        const { mayPass, status } = AlertError.from(error);
        if (this.saveState === 'unsaved' && (mayPass || status === 404)) this.saveIn(RETRY_MS);
        return false;
      } finally {
        this.requests--;
      }
    });
    this.queue = turn;
    return turn;
  }
}
