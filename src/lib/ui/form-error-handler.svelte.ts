import { AlertError, describeProblem } from '$lib/client/alert-error';

/** Sorts a failure into messages beside a form's fields. The rest goes to the alert, never lost. */
export class FormErrorHandler {
  /** By dotted path, such as `name` or `channels.0.label`. */
  fields: Record<string, string> = $state({});
  alert: AlertError | undefined = $state.raw();
  busy = $state(false);

  /** `shown` names the fields that have a place for a message. */
  constructor(private readonly shown: string[] | RegExp = []) {}

  handle(failure: unknown): void {
    const error = AlertError.from(failure);
    const unplaced: string[] = [];
    this.clear();
    for (const problem of error.problems) {
      const { field, message } = problem;
      if (error.status === 422 && field && this.shows(field)) {
        this.fields[field] = [this.fields[field], message].filter(Boolean).join(' ');
      } else {
        unplaced.push(describeProblem(problem));
      }
    }
    if (unplaced.length > 0) this.alert = new AlertError(unplaced.join('\n'), error.status);
  }

  clear(): void {
    this.fields = {};
    this.alert = undefined;
  }

  /** Runs a submission, and tells whether it succeeded. */
  async attempt(submit: () => Promise<unknown>): Promise<boolean> {
    this.clear();
    this.busy = true;
    try {
      await submit();
      return true;
    } catch (error) {
      this.handle(error);
      return false;
    } finally {
      this.busy = false;
    }
  }

  private shows(field: string): boolean {
    return Array.isArray(this.shown) ? this.shown.includes(field) : this.shown.test(field);
  }
}
