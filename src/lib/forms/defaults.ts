import {
  branchesOf,
  branchFor,
  entriesOf,
  isValues,
  itemAt,
  memberOf,
  placesOf,
  resolve,
  type Resolved,
  type Schema,
  type Values
} from './schema';

/** Ends a chain of defaults that `refusalOf` cannot see, such as one through a tagged union. */
const MAX_DEFAULTS = 5000;

interface Filling {
  root: Schema;
  budget: number;
}

/** Where a value stands, and whether it came from a default of the schema. */
interface Standing {
  isRequired: boolean;
  isDefault: boolean;
}

const takesNull = (schema: Resolved): boolean =>
  !!schema.isNullable || (!schema.type && !schema.enum && !schema.oneOf);

/** What a required value starts as, so that its fields can be seen. */
function beginning(schema: Resolved): unknown {
  if (schema.const !== undefined) return schema.const;
  if (schema.isNullable) return undefined;
  if (schema.properties || schema.type === 'object') return {};
  if (schema.type !== 'array') return undefined;
  return Array.from({ length: placesOf(schema)?.length ?? schema.minItems ?? 0 });
}

function fillObject(
  filling: Filling,
  schema: Resolved,
  values: Values,
  isDefault: boolean
): Values {
  const keys = new Set([...Object.keys(schema.properties ?? {}), ...Object.keys(values)]);
  const entries = [...keys].map((key) => {
    const part = (memberOf(schema.properties, key) as Schema) ?? entriesOf(schema) ?? {};
    const isRequired = !!schema.required?.includes(key);
    return [key, fill(filling, part, memberOf(values, key), { isRequired, isDefault })];
  });
  return Object.fromEntries(entries.filter(([, member]) => member !== undefined));
}

function fill(filling: Filling, unresolved: Schema, given: unknown, standing: Standing): unknown {
  const schema = resolve(unresolved, filling.root);
  // Older dialects hide that an argument takes None, yet their defaults hold it. There it means unset.
  const usable = (value: unknown): unknown =>
    value === null && !takesNull(schema) ? undefined : value;
  let value = standing.isDefault ? usable(given) : given;
  const isDefault = standing.isDefault || value === undefined;
  if (value === undefined && filling.budget-- > 0) {
    value = usable(schema.default);
    if (value === undefined && standing.isRequired) value = beginning(schema);
  }
  if (isValues(value)) {
    const shape = branchFor(schema, filling.root, value)?.schema ?? schema;
    return fillObject(filling, shape, value, isDefault);
  }
  if (!Array.isArray(value)) return value;
  return value.map(
    (item, index) =>
      fill(filling, itemAt(schema, index), item, { isRequired: true, isDefault }) ?? null
  );
}

/** `value` with the schema's defaults written in where it has none. An optional object stays absent. */
export function withDefaults(
  schema: Schema,
  root: Schema,
  value: unknown,
  isRequired = true
): unknown {
  return fill({ root, budget: MAX_DEFAULTS }, schema, value, { isRequired, isDefault: false });
}

/** What a part holds when it has just been added or switched on. */
export function blank(unresolved: Schema, root: Schema): unknown {
  const schema = resolve(unresolved, root);
  const [first] = branchesOf(schema, root) ?? [];
  const tagged = first &&
    schema.discriminator && { [schema.discriminator.propertyName]: first.tag };
  return (
    withDefaults(schema, root, undefined, false) ??
    withDefaults(schema, root, tagged ?? beginning({ ...schema, isNullable: false }))
  );
}
