import { isValues, itemsOf, resolve, type Schema, type Values } from './schema';

/** Stops a schema that requires itself. */
const MAX_DEPTH = 16;

/**
 * `value` with the schema's defaults written in where it has none. A required object or list is
 * begun, so that its fields can be seen. An optional one stays absent.
 */
export function withDefaults(
  unresolved: Schema,
  root: Schema,
  value: unknown,
  isRequired = true,
  depth = 0
): unknown {
  const schema = resolve(unresolved, root);
  const begin = isRequired && depth < MAX_DEPTH;
  let result = value === undefined ? structuredClone(schema.default ?? undefined) : value;

  if (schema.properties) {
    if (result === undefined && begin) result = {};
    if (!isValues(result)) return result;
    const filled: Values = { ...result };
    for (const [key, property] of Object.entries(schema.properties)) {
      const member = withDefaults(
        property,
        root,
        filled[key],
        !!schema.required?.includes(key),
        depth + 1
      );
      if (member !== undefined) filled[key] = member;
    }
    return filled;
  }

  const items = schema.type === 'array' && itemsOf(schema);
  if (!items) return result;
  if (result === undefined && begin) result = Array.from({ length: schema.minItems ?? 0 });
  return Array.isArray(result)
    ? result.map((item) => withDefaults(items, root, item, true, depth + 1) ?? null)
    : result;
}
