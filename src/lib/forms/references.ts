import { choicesIn, type Way } from './channel-choice';
import { fieldsIn, isWithin, rootField } from './fields';
import { isOutput, type TaskFacts } from './products';
import type { Role } from './roles';
import type { Schema, Values } from './schema';

/** Something that an argument names, and that its step will look for. */
export interface Reference {
  kind: 'channel' | 'label' | 'table' | 'file' | 'output folder';
  name: string;
  /** How a channel is named. */
  way?: Way;
  /** Of the argument. */
  path: string;
}

const KINDS: Partial<Record<Role, Pick<Reference, 'kind' | 'way'>>> = {
  'channel-name': { kind: 'channel', way: 'label' },
  wavelength: { kind: 'channel', way: 'wavelength_id' },
  label: { kind: 'label' },
  table: { kind: 'table' },
  file: { kind: 'file' },
  folder: { kind: 'file' }
};

export function referencesIn(task: TaskFacts, schema: Schema, values: Values): Reference[] {
  const references: Reference[] = [];
  for (const field of fieldsIn(rootField(schema, values), schema)) {
    const { path, role, value } = field;
    if (references.some((each) => isWithin(path, each.path))) continue;
    const [choice] = role === 'channel' ? choicesIn(field.schema, value) : [];
    if (choice?.name != null)
      references.push({ kind: 'channel', way: choice.way, name: String(choice.name), path });
    const known = role && KINDS[role];
    if (!known || typeof value !== 'string' || !value.trim()) continue;
    if (!isOutput(field, task, schema)) references.push({ ...known, name: value, path });
    else if (role === 'folder') references.push({ kind: 'output folder', name: value, path });
  }
  return references;
}
