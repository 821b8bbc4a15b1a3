/** The part of JSON Schema that forms read. The `x-` keys are hints from built-in tasks. */
export interface Schema {
  $ref?: string;
  allOf?: Schema[];
  anyOf?: Schema[];
  type?: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema | Schema[];
  prefixItems?: Schema[];
  minItems?: number;
  maxItems?: number;
  minimum?: number;
  maximum?: number;
  'x-widget'?: string;
  'x-unit'?: string;
  'x-advanced'?: boolean;
  'x-pattern-hint'?: string;
  'x-creates'?: string;
}

export type Values = Record<string, unknown>;

export function isValues(value: unknown): value is Values {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** References that loop without adding anything would never end. */
const MAX_DEPTH = 32;

function follow(reference: string, root: Schema): Schema {
  const keys = reference.split('/').slice(1);
  return keys.reduce<Values>((node, key) => (isValues(node[key]) ? node[key] : {}), root as Values);
}

/** One plain schema, with its `$ref`, single `allOf` or "or null" wrapping taken off. Siblings win. */
export function resolve(schema: Schema, root: Schema): Schema {
  let current = schema;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const { $ref, allOf, anyOf, ...siblings } = current;
    const choices = (allOf ?? anyOf)?.filter(({ type }) => type !== 'null');
    const inner = $ref ? follow($ref, root) : choices?.length === 1 ? choices[0] : undefined;
    if (!inner) return current;
    current = { ...inner, ...siblings };
  }
  return {};
}

/** The schema of every item, for an array that is a list and not a tuple. */
export function itemsOf({ items, prefixItems }: Schema): Schema | undefined {
  return prefixItems || Array.isArray(items) ? undefined : items;
}

export function titleOf(schema: Schema, key: string): string {
  return schema.title ?? key.replaceAll('_', ' ').replace(/^./, (first) => first.toUpperCase());
}

export function withoutProperties(schema: Schema, names: string[]): Schema {
  const kept = Object.entries(schema.properties ?? {}).filter(([name]) => !names.includes(name));
  const required = schema.required?.filter((name) => !names.includes(name)) ?? [];
  return { ...schema, properties: Object.fromEntries(kept), required };
}

/** A copy of `values` with `key` set or, for undefined, left out. */
export function withValue(values: unknown, key: string, value: unknown): Values {
  const entries = Object.entries({ ...(isValues(values) ? values : {}), [key]: value });
  return Object.fromEntries(entries.filter(([, member]) => member !== undefined));
}
