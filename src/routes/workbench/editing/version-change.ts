import isEqual from 'fast-deep-equal';
import { fitArguments, type Arguments } from '$lib/contract/arguments';
import type { StepSettings, Task } from '$lib/contract/replies';
import { describeTypes } from '$lib/contract/type-flow';
import { withDefaults } from '$lib/forms/defaults';
import { fieldsIn, isWithin, rootField, type Field } from '$lib/forms/fields';
import {
  isValues,
  memberOf,
  resolve,
  withValue,
  type Schema,
  type Values
} from '$lib/forms/schema';
import { validate } from '$lib/forms/validation';
import { describeValue } from '$lib/forms/wording';
import { formsOf } from './step-forms';

export interface Difference {
  kind: 'added' | 'removed' | 'changed' | 'invalid';
  subject: string;
  text: string;
}

type Placed = Field & { trail: string[] };

const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

const settingForms = (task: Task): ReturnType<typeof formsOf> =>
  formsOf(task).filter(({ tab }) => tab === 'settings');

/** Drops what `before` declared and `after` does not, unless only its case has changed. What neither knows stays. */
function withoutDropped(
  value: unknown,
  before: [Schema, Schema],
  after: [Schema, Schema]
): unknown {
  const [old, current] = [resolve(...before).properties, resolve(...after).properties];
  if (!isValues(value) || !old || !current) return value;
  return Object.keys(old).reduce((kept: Values, key) => {
    const heir = [key, ...Object.keys(current)].find(
      (name) => name in current && isSameName(name, key)
    );
    const rest = withValue(kept, key, undefined);
    if (!heir) return rest;
    return withValue(
      rest,
      heir,
      withoutDropped(memberOf(value, key), [old[key], before[1]], [current[heir], after[1]])
    );
  }, value);
}

function fieldsOf(task: Task, args: Arguments): Placed[] {
  return settingForms(task).flatMap(({ phase, schema }) => [
    ...fieldsIn(rootField(schema, args[`args_${phase}`]), schema)
  ]);
}

/** Those that `others` lacks, without the fields inside them. */
function onlyIn(fields: Placed[], others: Placed[]): Placed[] {
  const own = fields.filter(({ path }) => !others.some((other) => isSameName(other.path, path)));
  return own.filter(
    (field) => !own.some((outer) => outer !== field && isWithin(field.path, outer.path))
  );
}

function taskDifferences(from: Task, to: Task): Difference[] {
  const resources = ({ meta_non_parallel, meta_parallel }: Task): string =>
    [meta_non_parallel, meta_parallel]
      .flatMap((meta) => Object.entries(meta).map(([key, value]) => `${key} ${value}`))
      .join(', ');
  const aspects: [string, (task: Task) => string][] = [
    ['Images it needs', (task) => describeTypes(task.input_types)],
    ['Images it makes', (task) => describeTypes(task.output_types)],
    ['Resources', resources]
  ];
  return aspects
    .filter(([, describe]) => describe(from) !== describe(to))
    .map(([subject, describe]) => ({
      kind: 'changed',
      subject,
      text: `From ${describe(from) || 'any'} to ${describe(to) || 'any'}.`
    }));
}

/** The arguments that a step would have with another version of its task, and all that would differ. */
export function versionChange(
  settings: StepSettings,
  from: Task,
  to: Task
): { args: Arguments; differences: Difference[] } {
  const args = fitArguments(settings, to);
  const faults = settingForms(to).flatMap(({ key, phase, schema }) => {
    const old = settingForms(from).find((form) => form.key === key)?.schema ?? {};
    const kept = withoutDropped(args[`args_${phase}`] ?? {}, [old, old], [schema, schema]);
    args[`args_${phase}`] = withDefaults(schema, schema, kept) as Values;
    return Object.entries(validate(schema, to.args_schema_version, args[`args_${phase}`]));
  });
  const [before, after] = [fieldsOf(from, settings), fieldsOf(to, args)];
  const about = (field: Placed, kind: Difference['kind'], text: string): Difference => ({
    kind,
    subject: field.trail.join(' › '),
    text
  });

  const newDefaults = after.flatMap((field) => {
    const old = before.find(({ path }) => path === field.path)?.schema.default ?? null;
    const now = field.schema.default ?? null;
    const isNew = !before.some(({ path }) => path === field.path);
    if (isNew || isValues(now) || isEqual(old, now)) return [];
    return about(
      field,
      'changed',
      `The default goes from ${describeValue(old)} to ${describeValue(now)}. Yours is ${describeValue(field.value)}.`
    );
  });
  const differences = [
    ...faults.map(([path, { message }]): Difference => ({
      kind: 'invalid',
      subject:
        after.findLast((field) => isWithin(path, field.path))?.trail.join(' › ') ?? 'Settings',
      text: message
    })),
    ...after
      .filter(
        (field) =>
          field.isUndeclared &&
          before.some(({ path, isUndeclared }) => path === field.path && !isUndeclared)
      )
      .map((field) =>
        about(
          field,
          'invalid',
          `The new version does not describe this, and may ignore ${describeValue(field.value)}.`
        )
      ),
    ...onlyIn(before, after).map((field) =>
      about(
        field,
        'removed',
        field.value == null
          ? 'It was not set.'
          : `Its value is dropped: ${describeValue(field.value)}.`
      )
    ),
    ...onlyIn(after, before).map((field) =>
      about(
        field,
        'added',
        field.value == null
          ? 'It starts empty.'
          : `It starts as ${isValues(field.value) ? 'its default' : describeValue(field.value)}.`
      )
    ),
    ...newDefaults,
    ...taskDifferences(from, to)
  ];
  return { args, differences };
}
