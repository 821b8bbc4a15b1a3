import { WHOLE, type Setting } from '$lib/contract/rehearsal';
import { countOf } from '$lib/text/wording';
import type { Trial } from './trial.svelte';

export const fieldName = (field: string, { isWell }: Setting): string =>
  field === WHOLE ? `Whole ${isWell ? 'well' : 'image'}` : field;

export const placeName = (setting: Setting): string =>
  setting.fields.length > 1
    ? `${setting.name}, ${fieldName(setting.field, setting).toLowerCase()}`
    : setting.name;

/** Such as `712 nuclei`, or empty if the step made no objects. */
export function tallyOf({ answer }: Trial): string {
  if (answer?.failure) return 'Failed';
  return (answer?.result?.labels ?? [])
    .map(({ name, count }) => countOf(count, name, name))
    .join(', ');
}
