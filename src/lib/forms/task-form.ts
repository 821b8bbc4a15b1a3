import { RESERVED_ARGUMENTS } from '$lib/contract/manifest';
import { refusalOf } from './limits';
import { entriesOf, withoutProperties, type Schema } from './schema';

export interface TaskForm {
  schema: Schema;
  /** Why the task's own schema is not used. */
  refusal?: string;
}

const FREE: Schema = { type: 'object' };

/** What users may fill in of a task's schema. Without a usable one, they get a free list of settings. */
export function taskForm(schema: Schema | null | undefined): TaskForm {
  const refusal = schema ? refusalOf(schema) : undefined;
  return {
    schema: schema && !refusal ? withoutProperties(schema, RESERVED_ARGUMENTS) : FREE,
    refusal
  };
}

export function hasSettings(schema: Schema): boolean {
  return Object.keys(schema.properties ?? {}).length > 0 || !!entriesOf(schema);
}
