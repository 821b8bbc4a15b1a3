import { seededRandom } from '../../src/engine/example/random';

const WORDS = ['DAPI', 'a b', '0', 'µm²', '<b>x</b>', 'null', 'x"y', '=1+1'];

function flatten(schema, root) {
  const { $ref, allOf, anyOf, ...own } = schema;
  const [, folder, name] = $ref?.split('/') ?? [];
  const inner = $ref ? root[folder][name] : (allOf ?? anyOf)?.[0];
  return inner ? { ...flatten(inner, root), ...own, isNullable: !!anyOf } : own;
}

/** Seeded, valid values for the required arguments of a real schema, and for most of the others. */
export function sampleArguments(root, seed) {
  const random = seededRandom(seed);
  const chance = (share) => random.between(0, 1) < share;
  const pick = (choices) => choices[Math.floor(random.between(0, choices.length))];
  const some = (least, most) =>
    Array.from({ length: Math.round(random.between(least, most)) }, (_, i) => i);

  function number({ type, minimum, exclusiveMinimum, maximum }) {
    const least = minimum ?? (exclusiveMinimum === undefined ? 0 : exclusiveMinimum + 1);
    const value = chance(0.2) ? least : random.between(least, maximum ?? least + 50);
    return Number(value.toFixed(type === 'integer' ? 0 : 2));
  }

  function object({ properties, required = [] }) {
    // A channel is named in one way only.
    const isChannel =
      properties.label &&
      properties.wavelength_id &&
      !properties.color &&
      !required.includes('wavelength_id');
    const [named, unnamed] = isChannel
      ? chance(0.5)
        ? ['label', 'wavelength_id']
        : ['wavelength_id', 'label']
      : [];
    const entries = Object.entries(properties).flatMap(([key, property]) => {
      const schema = flatten(property, root);
      const isNeeded = required.includes(key) || 'const' in schema || key === named;
      if (key === unnamed || (!isNeeded && chance(0.25))) return [];
      const isNone = schema.isNullable && !isNeeded && chance(0.2);
      return [[key, isNone ? null : key === 'color' && !schema.enum ? '00FF7F' : sample(property)]];
    });
    return Object.fromEntries(entries);
  }

  function sample(unresolved) {
    const schema = flatten(unresolved, root);
    if ('const' in schema) return schema.const;
    if (schema.enum) return pick(schema.enum);
    if (schema.oneOf) return sample(pick(schema.oneOf));
    if (schema.properties) return object(schema);
    if (schema.type === 'object') {
      const values =
        typeof schema.additionalProperties === 'object' ? schema.additionalProperties : {};
      const names = schema.propertyNames && flatten(schema.propertyNames, root).enum;
      return Object.fromEntries(
        some(1, 2).map((i) => [names?.[i] ?? [pick(['7', 'A01_C01']), '2'][i], sample(values)])
      );
    }
    if (schema.type === 'array')
      return (
        schema.prefixItems?.map(sample) ??
        some(schema.minItems || 1, Math.min(3, schema.maxItems ?? 2)).map(() =>
          sample(schema.items)
        )
      );
    const type = schema.type ?? pick(['string', 'number', 'boolean']);
    if (type === 'boolean') return chance(0.5);
    if (type !== 'string') return number({ ...schema, type });
    return pick(WORDS) + (/\\(\{\w+)\\\}/.exec(schema.pattern ?? '')?.[1].concat('}') ?? '');
  }
  return sample(root);
}
