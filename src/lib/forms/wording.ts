import type { Schema } from './schema';
import { unfinishedIn } from './unfinished';

/** `input_ROI_table` and `InputChannel` as words. */
export function inWords(name: string): string {
  const words = name
    .replace(/(?<=[a-z])(?=[A-Z][a-z])/g, ' ')
    .replace(/_+/g, ' ')
    .trim();
  return words.replace(/^./, (first) => first.toUpperCase()) || name;
}

/** Without a title of its own, a reference would bring the name of a Python class. */
export function titleOf(property: Schema, key: string): string {
  const title = property.title ?? key;
  return title.includes(' ') && !title.includes('_') ? title : inWords(title);
}

export function descriptionOf({ description }: Schema): string | undefined {
  return /^\s*(Missing description|An enumeration\.\s*$|$)/i.test(description ?? '')
    ? undefined
    : description;
}

const SHOWN_CHARACTERS = 60;

/** A value in a sentence. The four that are easily confused each have a word. */
export function describeValue(value: unknown): string {
  if (value === undefined) return 'not set';
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  const text = JSON.stringify(unfinishedIn(value)?.text ?? value);
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
}
