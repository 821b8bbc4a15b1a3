import { follow, isValues, placesOf, type Schema } from './schema';

const MAX_NODES = 50_000;
const MAX_NESTING = 64;
const MAX_FIELDS = 2000;

class Refusal extends Error {}

const isSchemaList = (value: unknown): boolean =>
  Array.isArray(value) && value.every((each) => isValues(each) || typeof each === 'boolean');
const isText = (value: unknown): boolean => typeof value === 'string';

/** The keywords on whose shape forms rely. */
const SHAPES: Record<string, (value: unknown) => boolean> = {
  $ref: isText,
  title: isText,
  description: isText,
  pattern: isText,
  allOf: isSchemaList,
  anyOf: isSchemaList,
  oneOf: isSchemaList,
  prefixItems: isSchemaList,
  items: (value) => isSchemaList([value].flat()),
  enum: Array.isArray,
  required: (value) => Array.isArray(value) && value.every(isText),
  properties: (value) => isValues(value) && isSchemaList(Object.values(value)),
  discriminator: (value) =>
    isValues(value) && isText(value.propertyName) && isValues(value.mapping ?? {}),
  'x-creates': (value) =>
    Array.isArray(value) &&
    value.every((each) => Array.isArray(each?.names) && each.names.every(isText))
};

const MAPS = ['properties', '$defs', 'definitions'];
const LISTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems', 'items', 'additionalProperties'];

/** The schemas written directly inside one, each with its JSON pointer from there. */
export function partsOf(schema: Schema): [pointer: string, part: Schema][] {
  return Object.entries(schema).flatMap(([keyword, value]: [string, unknown]) => {
    const isMany = MAPS.includes(keyword) ? isValues(value) : Array.isArray(value);
    if (!MAPS.includes(keyword) && !LISTS.includes(keyword)) return [];
    const entries = isMany ? Object.entries(value as object) : [[undefined, value] as const];
    return entries.flatMap(([key, part]): [string, Schema][] =>
      isValues(part) ? [[key === undefined ? `/${keyword}` : `/${keyword}/${key}`, part]] : []
    );
  });
}

function requireModestSize(root: Schema): void {
  const pending: [unknown, number][] = [[root, 0]];
  for (const [node, depth] of pending) {
    if (typeof node !== 'object' || node === null) continue;
    if (depth > MAX_NESTING) throw new Refusal(`is nested more than ${MAX_NESTING} levels deep`);
    for (const child of Object.values(node)) {
      if (pending.push([child, depth + 1]) > MAX_NODES)
        throw new Refusal(`has more than ${MAX_NODES.toLocaleString('en')} parts`);
    }
  }
}

/** Every schema in `root`, including those that only a reference leads to. */
function wellFormedParts(root: Schema): Schema[] {
  const places = new Map<Schema, string>([[root, '#']]);
  for (const [schema, place] of places) {
    for (const [keyword, value] of Object.entries(schema)) {
      if (Object.hasOwn(SHAPES, keyword) && !SHAPES[keyword](value))
        throw new Refusal(`has a malformed "${keyword}" at ${place}`);
    }
    for (const [pointer, part] of partsOf(schema)) places.set(part, place + pointer);
    if (schema.$ref === undefined) continue;
    const target = follow(schema.$ref, root);
    if (!target) throw new Refusal(`refers to ${schema.$ref}, which it does not hold`);
    if (!places.has(target)) places.set(target, schema.$ref);
  }
  return [...places.keys()];
}

type Edges = (schema: Schema) => [part: Schema | undefined, times: number][];

/** A few references can stand for billions of fields, so each schema is counted once and reused. */
function requireBoundedGrowth(schemas: Schema[], edges: Edges): void {
  const sizes = new Map<Schema, number>();
  function sizeOf(schema: Schema, depth: number): number {
    const known = sizes.get(schema);
    if (known) return known;
    if (depth > MAX_NESTING) throw new Refusal('nests without end');
    const size = edges(schema).reduce(
      (sum, [part, times]) =>
        sum + (isValues(part) && times > 0 ? times * sizeOf(part, depth + 1) : 0),
      1
    );
    if (size > MAX_FIELDS)
      throw new Refusal(`would need more than ${MAX_FIELDS.toLocaleString('en')} fields`);
    sizes.set(schema, size);
    return size;
  }
  for (const schema of schemas) sizeOf(schema, 0);
}

const once = (parts: (Schema | undefined)[]): ReturnType<Edges> => parts.map((part) => [part, 1]);

/** Why no form can be made of a schema, if so. It takes time in proportion to the schema's text. */
export function refusalOf(root: Schema): string | undefined {
  const wrapped = ({ $ref, allOf = [] }: Schema): (Schema | undefined)[] => [
    $ref === undefined ? undefined : follow($ref, root),
    ...allOf
  ];
  const onSameValue: Edges = (schema) =>
    once([...wrapped(schema), ...(schema.anyOf ?? []), ...(schema.oneOf ?? [])]);
  // What a form opens by itself. Recursion through an optional part, a list or a choice is fine.
  const opened: Edges = (schema) => [
    ...once([
      ...wrapped(schema),
      ...(placesOf(schema) ?? []),
      ...(schema.default == null ? [] : (schema.anyOf ?? [])),
      ...Object.entries(schema.properties ?? {}).map(([key, part]) =>
        schema.required?.includes(key) || part.default != null ? part : {}
      )
    ]),
    [isValues(schema.items) ? schema.items : {}, Number(schema.minItems ?? 0)]
  ];
  try {
    requireModestSize(root);
    const schemas = wellFormedParts(root);
    for (const edges of [onSameValue, opened]) requireBoundedGrowth(schemas, edges);
  } catch (error) {
    if (error instanceof Refusal) return `The schema ${error.message}.`;
    throw error;
  }
}
