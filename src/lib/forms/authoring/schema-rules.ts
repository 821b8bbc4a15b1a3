import { partsOf } from '../limits';
import { follow, isValues, placesOf, type Schema } from '../schema';

export interface Breach {
  rule: string;
  /** A JSON pointer into the schema. */
  pointer: string;
  message: string;
}

interface Place {
  root: Schema;
  /** How its parent holds it, such as `properties` or `anyOf`. */
  keyword?: string;
  key?: string;
  parent?: Schema;
}

const FORBIDDEN_NAMES = [
  'args',
  'kwargs',
  'v__args',
  'v__kwargs',
  'v__duplicate_kwargs',
  'v__positional_only'
];
const PRIMITIVES: unknown[] = ['boolean', 'string', 'integer', 'number'];

const isBoolean = (schema: unknown): boolean => isValues(schema) && schema.type === 'boolean';
const isBlank = (value: unknown): boolean => typeof value === 'string' && value.trim() === '';
const kindOf = (value: unknown): string => (value === null ? 'null' : typeof value);
const count = (schemas: Schema[] | undefined, test: (schema: Schema) => unknown): number =>
  schemas?.filter(test).length ?? 0;
const isNullableWith = ({ anyOf }: Schema, test: (schema: Schema) => unknown): boolean =>
  count(anyOf, ({ type }) => type === 'null') > 0 && count(anyOf, test) > 0;
const isUntagged = ({ oneOf, discriminator }: Schema): boolean => !!oneOf && !discriminator;

/** What Fractal asks of a `fractal_schema_v1` schema. There is no E09, and none from E16 to E19. */
const RULES: [
  rule: string,
  message: string,
  isBroken: (schema: Schema, place: Place) => unknown
][] = [
  [
    'E01',
    'Python reserves this argument name. Rename it.',
    (_, { keyword, key = '' }) => keyword === 'properties' && FORBIDDEN_NAMES.includes(key)
  ],
  ['E02', 'It uses "definitions". Use "$defs".', (schema) => 'definitions' in schema],
  [
    'E03',
    'The choices are of different types. Use one type.',
    (schema) => new Set(schema.enum?.map(kindOf)).size > 1
  ],
  [
    'E04',
    'It has no type, as with typing.Any. Give it one.',
    (schema, { keyword }) =>
      keyword !== 'additionalProperties' &&
      !['type', 'anyOf', 'oneOf', 'items', '$ref'].some((key) => key in schema)
  ],
  [
    'E05',
    'This boolean has no default. Give it one.',
    (schema, { keyword, parent }) =>
      isBoolean(schema) &&
      keyword !== 'additionalProperties' &&
      keyword !== 'prefixItems' &&
      schema.default === undefined &&
      (keyword !== 'anyOf' || parent?.default === undefined)
  ],
  [
    'E06',
    'The values of this map are booleans. Use a list of names.',
    (schema) => isBoolean(schema.additionalProperties)
  ],
  [
    'E07',
    'The default holds an empty string. Use None for "not set".',
    ({ default: value }) =>
      (isValues(value) ? Object.entries(value).flat() : [value].flat()).some(isBlank)
  ],
  [
    'E08',
    'This tuple holds a boolean. Use a model.',
    (schema) => placesOf(schema)?.some(isBoolean)
  ],
  ['E10', 'This boolean may be None. Use an enum.', (schema) => isNullableWith(schema, isBoolean)],
  [
    'E11',
    'This enum may be None. Add a choice for that instead.',
    (schema) => isNullableWith(schema, (each) => each.enum)
  ],
  [
    'E12',
    'This refers to an enum and may be None. Add a choice for that instead.',
    (schema, { root }) => isNullableWith(schema, ({ $ref }) => $ref && follow($ref, root)?.enum)
  ],
  [
    'E13',
    'It takes more than one plain type. Choose one.',
    ({ anyOf }) => count(anyOf, ({ type }) => PRIMITIVES.includes(type)) > 1
  ],
  [
    'E14',
    'It takes more than one model. Use a tagged union.',
    ({ anyOf }) => count(anyOf, ({ $ref }) => $ref) > 1
  ],
  [
    'E15',
    'Its "anyOf" has more than two parts. Use a tagged union.',
    ({ anyOf = [] }) => anyOf.length > 2
  ],
  [
    'E20',
    'The items of this list are a union with no discriminator. Add one.',
    (schema, { keyword }) =>
      isUntagged(schema) &&
      (keyword === 'items' || (isValues(schema.items) && !schema.items.discriminator))
  ],
  [
    'E21',
    'This union has no discriminator. Add one.',
    (schema, { keyword }) => isUntagged(schema) && keyword !== 'items' && !schema.items
  ],
  [
    'E22',
    'A part of this union is not a "$ref". Make each part a model.',
    ({ oneOf }) => count(oneOf, ({ $ref }) => !$ref) > 0
  ]
];

/** Every breach, not only the first. The schema must have passed `refusalOf`. */
export function breachesIn(root: Schema): Breach[] {
  function visit(schema: Schema, pointer: string, place: Place): Breach[] {
    const own = RULES.filter(([, , isBroken]) => isBroken(schema, place));
    return [
      ...own.map(([rule, message]) => ({ rule, pointer, message })),
      ...partsOf(schema).flatMap(([step, part]) => {
        const [, keyword, key] = step.split('/');
        return visit(part, pointer + step, { root, keyword, key, parent: schema });
      })
    ];
  }
  return visit(root, '', { root });
}
