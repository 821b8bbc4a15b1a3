import { fieldsIn, rootField } from '$lib/forms/fields';
import { memberOf, withValue, type Schema, type Values } from '$lib/forms/schema';
import { parseNumber } from '$lib/text/parse-number';
import type { StepDraft } from '../editing/step-draft.svelte';
import type { StepForm } from '../editing/step-forms';

const MOST_VALUES = 7;
const SPREAD = [0.5, 0.75, 1, 1.5, 2];
const SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];
const WITHOUT_A_HINT = [0.5, 1, 2, 5, 10];
/** A wider range is a limit, and says nothing of sensible values. */
const WIDEST_RANGE = 20;

/** An argument that is a number, or one of a few choices. */
export interface Sweepable {
  key: StepForm['key'];
  path: string;
  title: string;
  schema: Schema;
  value: unknown;
}

export function sweepablesOf({ forms, body }: StepDraft): Sweepable[] {
  return forms
    .filter(({ tab }) => tab === 'settings')
    .flatMap(({ key, schema: root }) =>
      [...fieldsIn(rootField(root, body[key] ?? {}), root)]
        .filter(
          ({ schema, entryKey }) =>
            entryKey === undefined &&
            (schema.enum || schema.type === 'number' || schema.type === 'integer')
        )
        .map(({ path, trail, schema, value }) => ({
          key,
          path,
          title: trail.join(' › '),
          schema,
          value
        }))
    );
}

export function suggestedValues({ schema, value }: Sweepable): unknown[] {
  if (schema.enum) return schema.enum.slice(0, MOST_VALUES);
  const { minimum = -Infinity, maximum = Infinity } = schema;
  const raw =
    maximum - minimum <= WIDEST_RANGE
      ? SHARES.map((share) => minimum + share * (maximum - minimum))
      : typeof value === 'number' && value !== 0
        ? SPREAD.map((factor) => factor * value)
        : [...(minimum === 0 ? [0] : []), ...WITHOUT_A_HINT].slice(0, SPREAD.length);
  const rounded = raw.map((each) =>
    schema.type === 'integer' ? Math.round(each) : Number(each.toPrecision(3))
  );
  return [...new Set(rounded)].filter((each) => each >= minimum && each <= maximum);
}

/** Spaces and semicolons part the numbers. So do commas, unless they are then needed for decimals. */
export function parseValues(text: string): number[] | { problem: string } {
  const parts = text
    .split(/[;\s]/.test(text.trim()) ? /,?[;\s]+|(?<=\.\d+),/ : ',')
    .map((part) => part.replace(/,$/, ''))
    .filter(Boolean);
  const numbers = parts.map(parseNumber);
  if (parts.length > MOST_VALUES) return { problem: `Type up to ${MOST_VALUES} values.` };
  return numbers.find((each) => typeof each !== 'number') ?? [...new Set(numbers as number[])];
}

function withValueAt(holder: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(holder))
    return holder.with(Number(key), withValueAt(holder[Number(key)], rest, value));
  return withValue(holder, key, withValueAt(memberOf(holder, key), rest, value));
}

/** The change to a step's settings that gives the argument this value. */
export const adopting = (
  { body }: StepDraft,
  { key, path }: Sweepable,
  value: unknown
): Partial<Record<StepForm['key'], Values>> => ({
  [key]: withValueAt(body[key], path.split('.'), value)
});
