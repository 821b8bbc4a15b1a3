import isEqual from 'fast-deep-equal';
import { withDefaults } from './defaults';
import type { Field } from './fields';
import type { Schema } from './schema';

/** Whether it differs from its default. A required value without one has nothing to go back to. */
export function isChanged({ schema, value, standard, isRequired }: Field, root: Schema): boolean {
  if (!standard || value === undefined || (isRequired && schema.default === undefined))
    return false;
  return !isEqual(withDefaults(schema, root, value), standard.value);
}

/** What an emptied input stands for. */
export function emptied({ schema, standard, isRequired }: Field): null | undefined {
  return schema.isNullable && (isRequired || standard?.value === null) ? null : undefined;
}

/** Leaving out a part that has a default would only bring the default back. */
export function canBeOff({ schema, standard, isRequired }: Field): boolean {
  return !!schema.isNullable || (!isRequired && standard?.value === undefined);
}

export function switchedOff(field: Field): null | undefined {
  return field.schema.isNullable && field.standard?.value !== undefined ? null : emptied(field);
}

/** What an empty input shows: None, or the default that will be used. */
export function placeholderOf({ schema, value, isRequired }: Field): string {
  // In a list, null is also how a gap is stored.
  const isNone = value === null && (schema.isNullable || !isRequired);
  return isNone || schema.default === null ? 'None' : String(schema.default ?? '');
}
