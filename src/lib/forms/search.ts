import { partsOf } from './limits';
import { resolve, type Schema } from './schema';
import { descriptionOf, inWords } from './wording';

/** Whether every word of `query` is in a field's own name or description. */
export function mentions(query: string, key: string, schema: Schema): boolean {
  const text = [key, inWords(key), schema.title, descriptionOf(schema)].join(' ').toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

/** Every named setting that a schema can hold, also in parts that are switched off now. */
export function settingsIn(schema: Schema, root: Schema): [key: string, schema: Schema][] {
  const reached = new Set([resolve(schema, root)]);
  const settings: [string, Schema][] = [];
  for (const each of reached) {
    for (const [pointer, part] of partsOf(each)) {
      const [, keyword, key] = pointer.split('/');
      if (keyword === '$defs' || keyword === 'definitions') continue;
      if (keyword === 'properties') settings.push([key, resolve(part, root)]);
      reached.add(resolve(part, root));
    }
  }
  return settings;
}

export function holdsMatch(query: string, schema: Schema, root: Schema): boolean {
  return settingsIn(schema, root).some(([key, setting]) => mentions(query, key, setting));
}
