import type { Task } from '$lib/contract/replies';
import { isConverter } from '../contract/manifest';
import { fieldsIn, rootField, type Field } from './fields';
import { NOTHING_KNOWN, type Known, type KnownChannel } from './offers';
import { isValues, memberOf, type Schema, type Values } from './schema';

// What a step will write, judging by its arguments. Built-in tasks declare it; others are known by name.

export type TaskFacts = Pick<Task, 'name' | 'category' | 'type'>;

/** Every converter of Fractal's, and ours, writes these. */
const CONVERTER_TABLES = ['FOV_ROI_table', 'well_ROI_table'];

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

/** Undefined if one of its `{placeholders}` has no value. */
function filledIn(template: string, values: Values): string | undefined {
  const name = template.replace(/\{(\w+)\}/g, (whole, key: string) =>
    isText(values[key]) ? values[key] : whole
  );
  return /\{\w+\}/.test(name) ? undefined : name;
}

export function isOutput(
  { key, path, role, schema }: Field,
  task: TaskFacts,
  root: Schema
): boolean {
  if (/^(output|new)_/.test(key) || /^(create_|output_specs)/.test(path)) return true;
  if (key !== `${role}_name` || path !== key) return false;
  if (root.properties?.[`output_${key}`]) return false;
  if (role === 'table') return /measure/i.test(`${task.name} ${task.category}`);
  return /segmentation$/i.test(task.name) || /resulting|to create/i.test(schema.description ?? '');
}

function guessedNames(
  fields: Field[],
  task: TaskFacts,
  root: Schema,
  values: Values
): [kind: string, name?: string][] {
  const picked = fields.find(
    ({ path, value }) => /^channels?\.(identifier|label|wavelength_id)/.test(path) && isText(value)
  );
  const placeholders: Values = { ...values, channel_identifier: picked?.value };
  const outputs = fields.filter(
    (field) => (field.role === 'label' || field.role === 'table') && isOutput(field, task, root)
  );
  // A table is often named after the label image that the same step makes.
  const label = outputs.find(({ role }) => role === 'label')?.value;
  if (isText(label)) placeholders.label_name = filledIn(label, placeholders);
  return outputs.flatMap(({ role = '', value }) =>
    isText(value) ? [[role, filledIn(value, placeholders)]] : []
  );
}

function channelsIn(fields: Field[], note: string): KnownChannel[] {
  return fields.flatMap(({ value, role }) => {
    const [wavelengthId, color] = [memberOf(value, 'wavelength_id'), memberOf(value, 'color')];
    const label = memberOf(value, 'label') ?? memberOf(value, 'channel_label') ?? wavelengthId;
    if (role === 'channel' || !isValues(value) || !isText(label)) return [];
    return {
      label,
      note,
      wavelengthId: isText(wavelengthId) ? wavelengthId : undefined,
      color: /^#?([0-9a-f]{6})$/i.exec(String(color))?.[1]
    };
  });
}

export function productsOf(task: TaskFacts, schema: Schema, values: Values, note: string): Known {
  const fields = [...fieldsIn(rootField(schema, values), schema)];
  const named =
    schema['x-creates']?.map(({ kind, names }): [string, string?] => [
      kind,
      names.map((name) => filledIn(name, values)).find(Boolean)
    ]) ?? guessedNames(fields, task, schema, values);
  const offers = (wanted: string): Known['labels'] =>
    named.flatMap(([kind, value]) => (kind === wanted && value ? { value, note } : []));
  if (!isConverter(task.type) && task.category !== 'Conversion')
    return { ...NOTHING_KNOWN, labels: offers('label'), tables: offers('table') };

  const levels = Number(fields.find(({ key }) => key === 'num_levels')?.value) || 0;
  return {
    ...NOTHING_KNOWN,
    channels: channelsIn(fields, note),
    tables: CONVERTER_TABLES.map((value) => ({ value, note })),
    levels: Array.from({ length: Math.min(levels, 32) }, (_, level) => ({
      value: `${level}`,
      note
    }))
  };
}
