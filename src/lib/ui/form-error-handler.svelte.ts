import { AlertError, describeProblem } from '$lib/client/alert-error';

/** Longer paths are not searched for union tags, as the search doubles with each key. */
const MAX_KEYS = 12;

/** What pydantic adds to a path to say which member of a union it tried. */
const TYPE_TAG = /^(str|int|float|bool|none|dict|list|tuple|constrained-\w+|\[key\]|[\w-]+\[.*\])$/;

/** Each way to read `keys` as a field, the most exact first. Any name but the first may be a union's tag. */
function readingsOf(keys: string[]): { field: string; rest: string[] }[] {
  let readings = [[0]];
  for (let at = 1; at < Math.min(keys.length, MAX_KEYS); at++) {
    const skipsIndex = (kept: number[]): boolean =>
      keys.slice(kept[kept.length - 1] + 1, at).some((key) => /^\d+$/.test(key));
    readings = readings.flatMap((kept) => (skipsIndex(kept) ? [kept] : [[...kept, at], kept]));
  }
  return readings
    .sort((a, b) => b.length - a.length)
    .map((kept) => ({
      field: kept.map((at) => keys[at]).join('.'),
      rest: keys.slice(kept[kept.length - 1] + 1).filter((key) => !TYPE_TAG.test(key))
    }));
}

/** Sorts a failure into messages beside a form's fields. The rest goes to the alert, never lost. */
export class FormErrorHandler {
  /** By dotted path, such as `name` or `channels.0.label`. */
  fields: Record<string, string> = $state({});
  alert: AlertError | undefined = $state.raw();
  busy = $state(false);

  /** `shown` names the fields that have a place for a message. */
  constructor(private readonly shown: string[] | ((field: string) => boolean) = []) {}

  handle(failure: unknown): void {
    const error = AlertError.from(failure);
    const unplaced: string[] = [];
    this.clear();
    for (const problem of error.problems) {
      const keys = error.status === 422 ? problem.field?.split('.') : undefined;
      const place = keys && readingsOf(keys).find(({ field }) => this.shows(field));
      if (place) {
        const message = describeProblem({ ...problem, field: place.rest.join('.') });
        this.fields[place.field] = [this.fields[place.field], message].filter(Boolean).join(' ');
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
    return Array.isArray(this.shown) ? this.shown.includes(field) : this.shown(field);
  }
}
