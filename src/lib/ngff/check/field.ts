import { countOf } from '$lib/text/wording';
import { isObject } from '../../zarr/json';
import type { Findings, Location, Severity } from './findings';
import { quoted } from './quoted';

/**
 * A place in a JSON document. Each typed reader reports a value of the wrong type and then gives
 * nothing, so a rule can carry on. An absent value is reported only by `require` and `recommend`.
 */
export class Field {
  constructor(
    readonly value: unknown,
    readonly location: Location,
    private readonly findings: Findings
  ) {}

  get exists(): boolean {
    return this.value !== undefined;
  }

  report(severity: Severity, message: string, withoutData = severity): void {
    this.findings.add(severity, this.location, message, withoutData);
  }

  error(message: string): void {
    this.report('error', message);
  }

  warn(message: string): void {
    this.report('warning', message);
  }

  get(key: string): Field {
    const { file, place } = this.location;
    const value = isObject(this.value) ? this.value[key] : undefined;
    return new Field(value, { file, place: place ? `${place}.${key}` : key }, this.findings);
  }

  /** `purpose` completes the sentence "It must ...". */
  require(key: string, purpose: string): Field {
    const field = this.get(key);
    if (isObject(this.value) && !field.exists) field.error(`This is missing. It must ${purpose}.`);
    return field;
  }

  /** `purpose` completes the sentence "It should ...". */
  recommend(key: string, purpose: string): Field {
    const field = this.get(key);
    if (isObject(this.value) && !field.exists) field.warn(`This is missing. It should ${purpose}.`);
    return field;
  }

  object(): Field | undefined {
    return isObject(this.value) ? this : this.reject('an object, in { }');
  }

  string(): string | undefined {
    return typeof this.value === 'string' ? this.value : this.reject('text, in quotes');
  }

  boolean(): boolean | undefined {
    return typeof this.value === 'boolean' ? this.value : this.reject('true or false');
  }

  number(): number | undefined {
    const { value } = this;
    return typeof value === 'number' && Number.isFinite(value) ? value : this.reject('a number');
  }

  integer(min = -Infinity, max = Infinity): number | undefined {
    const { value } = this;
    if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) {
      return value;
    }
    if (max < Infinity) return this.reject(`a whole number from ${min} to ${max}`);
    return this.reject(min > -Infinity ? `a whole number, ${min} or more` : 'a whole number');
  }

  oneOf<T extends string | number>(choices: readonly T[]): T | undefined {
    return (
      choices.find((choice) => choice === this.value) ??
      this.reject(choices.map(quoted).join(' or '))
    );
  }

  list(min = 0, max = Infinity): Field[] {
    if (!Array.isArray(this.value)) return this.reject('a list, in [ ]') ?? [];
    const { length } = this.value;
    if (length < min || length > max) {
      const allowed =
        min === max ? `exactly ${min}` : max < Infinity ? `${min} to ${max}` : `at least ${min}`;
      this.error(`This list has ${countOf(length, 'entry', 'entries')}, but must have ${allowed}.`);
    }
    const { file, place } = this.location;
    return this.value.map(
      (value: unknown, index) =>
        new Field(value, { file, place: `${place}[${index}]` }, this.findings)
    );
  }

  objects(min = 0, max = Infinity): Field[] {
    return this.list(min, max).filter((item) => item.object());
  }

  /** Gives nothing unless this is a list and every entry is a number. */
  numbers(min = 0): number[] | undefined {
    const values = this.list(min).map((item) => item.number());
    return Array.isArray(this.value) && values.every((value) => value !== undefined)
      ? values
      : undefined;
  }

  private reject(expected: string): undefined {
    if (this.exists) this.error(`This must be ${expected}, but is ${quoted(this.value)}.`);
    return undefined;
  }
}

/** Reports each field whose value an earlier one already has. */
export function forbidRepeats(fields: Field[], noun: string): void {
  const seen = new Set<unknown>();
  for (const field of fields.filter(({ exists }) => exists)) {
    if (seen.has(field.value)) {
      field.error(`The ${noun} ${quoted(field.value)} is listed more than once. Keep only one.`);
    }
    seen.add(field.value);
  }
}
