import type { Role } from './roles';

/** The part of JSON Schema that forms read. The `x-` keys are hints from built-in tasks. */
export interface Schema {
  $ref?: string;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  discriminator?: { propertyName: string; mapping?: Record<string, string> };
  type?: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  propertyNames?: Schema;
  required?: string[];
  items?: Schema | Schema[];
  prefixItems?: Schema[];
  minItems?: number;
  maxItems?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  pattern?: string;
  'x-widget'?: Role;
  /** What to call each of `enum`. */
  'x-labels'?: string[];
  'x-unit'?: string;
  'x-advanced'?: boolean;
  'x-pattern-hint'?: string;
  /** What a task writes. Of several names, the first whose `{argument}` is set counts. */
  'x-creates'?: { kind: 'label' | 'table'; names: string[] }[];
}

/** A schema with its wrappings taken off. */
export interface Resolved extends Schema {
  isNullable?: boolean;
}

export type Values = Record<string, unknown>;

export function isValues(value: unknown): value is Values {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Unlike `values[key]`, it does not find "constructor" on the prototype. */
export function memberOf(values: unknown, key: string): unknown {
  return isValues(values) && Object.hasOwn(values, key) ? values[key] : undefined;
}

/** A copy of `values` with `key` set or, for undefined, left out. */
export function withValue(values: unknown, key: string, value: unknown): Values {
  const entries = Object.entries({ ...(isValues(values) ? values : {}), [key]: value });
  return Object.fromEntries(entries.filter(([, member]) => member !== undefined));
}

/** The target of a reference inside the schema, such as `#/$defs/Channel`. */
export function follow(reference: string, root: Schema): Schema | undefined {
  if (!reference.startsWith('#')) return undefined;
  const target = keysOf(reference).reduce<unknown>(
    (node, key) => (Array.isArray(node) ? node[Number(key)] : memberOf(node, key)),
    root
  );
  return isValues(target) ? target : undefined;
}

/** The keys of a JSON pointer. */
export function keysOf(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** For "X or null", in either order, X. */
export function nullableInner({ anyOf }: Schema): Schema | undefined {
  const others = anyOf?.filter((choice) => choice.type !== 'null');
  return anyOf?.length === 2 && others?.length === 1 ? others[0] : undefined;
}

function overlay(under: Resolved, over: Resolved): Resolved {
  const both = { ...under, ...over };
  if (under.properties && over.properties)
    both.properties = { ...under.properties, ...over.properties };
  if (under.required && over.required) both.required = [...under.required, ...over.required];
  return both;
}

function unwrap(schema: Schema, root: Schema): Resolved {
  const { $ref, allOf = [], ...own }: Resolved = schema;
  const inner = nullableInner(schema) ?? (own.anyOf?.length === 1 ? own.anyOf[0] : undefined);
  if (inner) {
    if (own.anyOf?.length === 2) own.isNullable = true;
    delete own.anyOf;
  }
  if (Array.isArray(own.type)) {
    const types = own.type.filter((type) => type !== 'null');
    if (types.length < own.type.length) own.isNullable = true;
    if (types.length === 1) own.type = types[0];
  }
  const parts = [$ref && follow($ref, root), ...allOf, inner].filter(isValues);
  return [...parts.map((part) => resolve(part, root)), own].reduce(overlay);
}

const resolved = new WeakMap<Schema, WeakMap<Schema, Resolved>>();

/**
 * One plain schema, without `$ref`, `allOf` or "or null". Siblings win. The same input gives the same
 * object, so a keystroke does not redraw other fields. `root` must have passed `refusalOf`.
 */
export function resolve(schema: Schema, root: Schema): Resolved {
  if (!isValues(schema)) return {};
  const known = resolved.get(root) ?? new WeakMap<Schema, Resolved>();
  if (!known.has(schema)) resolved.set(root, known.set(schema, unwrap(schema, root)));
  return known.get(schema) as Resolved;
}

/** The schema of each place of a tuple. Draft 7 lists them in `items`. */
export function placesOf({ items, prefixItems }: Schema): Schema[] | undefined {
  return prefixItems ?? (Array.isArray(items) ? items : undefined);
}

const ANYTHING: Schema = {};

/** The schema of the item at `index` of a list or a tuple. */
export function itemAt(schema: Schema, index: number): Schema {
  return placesOf(schema)?.[index] ?? (isValues(schema.items) ? schema.items : ANYTHING);
}

/** The schema of a map's values, if keys can be added to the object. */
export function entriesOf({ properties, additionalProperties }: Schema): Schema | undefined {
  if (isValues(additionalProperties)) return additionalProperties;
  return (additionalProperties ?? !properties) ? ANYTHING : undefined;
}

export interface Branch {
  tag: unknown;
  /** As the union lists it. */
  source: Schema;
  schema: Resolved;
}

/** The kinds of a tagged union. Undefined if one of them has no tag, so that it cannot be chosen. */
export function branchesOf({ oneOf, discriminator }: Schema, root: Schema): Branch[] | undefined {
  if (!oneOf || !discriminator) return undefined;
  const { propertyName, mapping = {} } = discriminator;
  const branches = oneOf.map((source) => {
    const schema = resolve(source, root);
    const own = resolve(schema.properties?.[propertyName] ?? ANYTHING, root);
    const mapped = Object.keys(mapping).filter((tag) => mapping[tag] === source.$ref);
    const tags = own.const === undefined ? (own.enum ?? mapped) : [own.const];
    return tags.map((tag) => ({ tag, source, schema }));
  });
  return branches.every(({ length }) => length > 0) ? branches.flat() : undefined;
}

export function branchFor(union: Schema, root: Schema, value: unknown): Branch | undefined {
  const tag = union.discriminator && memberOf(value, union.discriminator.propertyName);
  return branchesOf(union, root)?.find((branch) => branch.tag === tag);
}

export function withoutProperties(schema: Schema, names: string[]): Schema {
  if (!schema.properties) return schema;
  const kept = Object.entries(schema.properties).filter(([name]) => !names.includes(name));
  const required = schema.required?.filter((name) => !names.includes(name)) ?? [];
  return { ...schema, properties: Object.fromEntries(kept), required };
}
