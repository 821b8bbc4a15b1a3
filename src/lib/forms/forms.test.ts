import { describe, expect, test } from 'vitest';
import { errorsIn, packages, schemasOf } from '../../../tests/support/manifests';
import { sampleArguments } from '../../../tests/support/sample-arguments';
import { sharedIsMissing } from '../../../tests/support/shared';
import { formatMemory, parseDuration, parseMemory } from './amounts';
import { blank, withDefaults } from './defaults';
import { fieldsIn, rootField } from './fields';
import { refusalOf } from './limits';
import { resolve } from './schema';
import { meaningOf } from './unfinished';
import { validate } from './validation';

const ref = (name) => ({ $ref: `#/$defs/${name}` });
const object = (properties, more) => ({ type: 'object', properties, ...more });

const schema = object(
  {
    sources: { type: 'array', minItems: 1, items: ref('Source') },
    optional: { anyOf: [{ type: 'null' }, ref('Source')], title: 'Mine' },
    level: { type: 'integer', default: 2, minimum: 0 },
    tree: ref('Tree'),
    filter: { oneOf: [ref('Blur'), ref('Median')], discriminator: { propertyName: 'kind' } },
    names: { type: 'object', additionalProperties: { type: 'string', pattern: '^\\_' } }
  },
  {
    required: ['sources', 'tree'],
    additionalProperties: false,
    $defs: {
      Source: object(
        { path: { type: 'string' }, deep: { type: 'boolean', default: true } },
        { title: 'Source', required: ['path'] }
      ),
      Tree: object({ child: ref('Tree') }),
      Blur: object({
        kind: { const: 'blur' },
        sigma: { type: 'number', default: 1, exclusiveMinimum: 0 }
      }),
      Median: object(
        { kind: { const: 'median' }, size: { type: 'integer' } },
        { required: ['size'] }
      )
    }
  }
);

const messages = (values, dialect = 'fractal_schema_v1') =>
  Object.entries(validate(schema, dialect, { sources: [{ path: '/' }], tree: {}, ...values })).map(
    ([path, { message }]) => `${path}: ${message}`
  );

test('defaults fill gaps, and leave given and optional values alone', () => {
  expect(withDefaults(schema, schema, {})).toEqual({
    sources: [{ deep: true }],
    level: 2,
    tree: {}
  });
  const given = { sources: [{ deep: false }], optional: null, level: 0, tree: {}, constructor: 1 };
  expect(withDefaults(schema, schema, given)).toEqual(given);
  expect(blank(schema.properties.filter, schema)).toEqual({ kind: 'blur', sigma: 1 });
});

test('a null inside a default is kept only where the schema takes it', () => {
  const part = object(
    { x: { type: 'integer' }, y: { type: ['integer', 'null'] } },
    { default: { x: null, y: null } }
  );
  expect(withDefaults(part, part, undefined)).toEqual({ y: null });
});

test('references and allOf resolve with their siblings on top', () => {
  expect(resolve(schema.properties.optional, schema)).toMatchObject({
    type: 'object',
    title: 'Mine',
    isNullable: true
  });
  const both = resolve({ allOf: [ref('Source'), ref('Median')] }, schema);
  expect([Object.keys(both.properties), both.required]).toEqual([
    ['path', 'deep', 'kind', 'size'],
    ['path', 'size']
  ]);
});

test.each([
  [{ sources: [{}], level: -1 }, ['sources.0.path: This is required.', 'level: Use 0 or more.']],
  [{ level: 1.5 }, ['level: Type a whole number.']],
  [{ level: '3' }, ['level: This must be a whole number, not the text "3".']],
  [
    { level: meaningOf('number', '1,000') },
    ['level: "1,000" could mean 1000 or 1. Type one of those.']
  ],
  [{ optional: { path: 1 } }, ['optional.path: This must be text, not 1.']],
  [{ filter: { kind: 'median' } }, ['filter.size: This is required.']],
  [{ filter: { kind: 'sharpen' } }, ['filter.kind: "sharpen" is not one of the choices.']],
  [{ names: { '': '_', a: '_' } }, ['names.: Give this entry a name of its own.']],
  [{ names: { a: 'b' } }, ['names.a: This must match pattern "^\\_".']],
  [
    { tree: { any: meaningOf('JSON', '[1,') } },
    [expect.stringContaining('tree.any: This is not valid JSON at line 1, column 4')]
  ],
  [{ toString: 1 }, ['toString: This task has no such setting. Remove it.']]
])('%j has only the faults of the chosen kind', (values, expected) => {
  expect(messages(values)).toEqual(expected);
});

test('only the older dialects take None where they do not say so', () => {
  expect([
    messages({ level: null }, 'pydantic_v1'),
    messages({ level: null }, 'pydantic_v2')
  ]).toEqual([[], []]);
  expect(messages({ level: null })).toEqual(['level: This must be a whole number, not None.']);
});

test('tuples are read in both drafts', () => {
  const places = [{ type: 'integer' }, { type: 'string' }];
  for (const [dialect, keyword] of [
    ['pydantic_v1', 'items'],
    ['pydantic_v2', 'prefixItems']
  ]) {
    const tuple = object({ pair: { type: 'array', [keyword]: places } }, { required: ['pair'] });
    expect(withDefaults(tuple, tuple, {})).toEqual({ pair: [null, null] });
    expect(Object.keys(validate(tuple, dialect, { pair: [1, 2] }))).toEqual(['pair.1']);
  }
});

const chain = (link) => ({
  ...object({ a: ref(0) }),
  $defs: Object.fromEntries(
    Array.from({ length: 26 }, (_, i) => [i, i < 25 ? link(ref(i + 1)) : { type: 'string' }])
  )
});

test.each([
  [{ ...ref('a'), $defs: { a: ref('a') } }, 'nests without end'],
  [object({ again: { $ref: '#' } }, { required: ['again'] }), 'nests without end'],
  [object({ again: { $ref: '#', default: {} } }), 'nests without end'],
  [
    chain((next) => object({ a: next, b: next }, { required: ['a', 'b'] })),
    'more than 2,000 fields'
  ],
  [chain((next) => ({ anyOf: [next, next] })), 'more than 2,000 fields'],
  [object({ a: { type: 'array', minItems: 1e9 } }), 'more than 2,000 fields'],
  [
    Array.from({ length: 100_000 }).reduce((items) => ({ items }), {}),
    'nested more than 64 levels'
  ],
  [{ enum: Array.from({ length: 60_000 }, (_, i) => i) }, 'more than 50,000 parts'],
  [object({ a: { $ref: 'https://example.org/a.json' } }), 'which it does not hold'],
  [object({ a: { required: 'b' } }), 'malformed "required" at #/properties/a']
])('a schema that could hang a page is refused: %#', (faulty, reason) => {
  expect(refusalOf(faulty)).toContain(reason);
});

test('recursion that the user has to open is allowed', () => {
  expect(refusalOf(schema)).toBeUndefined();
});

test('amounts are taken as people type them', () => {
  expect(['16', '0,5', '500 MB', '2gb', '1 T'].map(parseMemory)).toEqual([
    16_000, 500, 500, 2000, 1_000_000
  ]);
  expect([4000, '16G', '250'].map(formatMemory)).toEqual(['4', '16', '0.25']);
  expect(
    ['90 min', '2h30', '1,5 hours', '3 days', '25:00:00', '1-02:03:04'].map(parseDuration)
  ).toEqual(['01:30:00', '02:30:00', '01:30:00', '3-00:00:00', '1-01:00:00', '1-02:03:04']);
  for (const unclear of [
    ...['2:30', '90', 'soon', '0 h'].map(parseDuration),
    ...['1,000', '-1', 'lots'].map(parseMemory)
  ])
    expect(unclear).toHaveProperty('problem');
});

describe.skipIf(sharedIsMissing)('real schemas', () => {
  const real = packages.flatMap(({ file, manifest }) =>
    manifest.task_list
      .flatMap(schemasOf)
      .map(({ schema }) => ({ file, schema, dialect: manifest.args_schema_version }))
  );

  test('writing in the defaults keeps every value, and keeps arguments valid', () => {
    for (const [index, { file, schema, dialect }] of real.entries()) {
      expect(refusalOf(schema), file).toBeUndefined();
      const faults = Object.values(validate(schema, dialect, withDefaults(schema, schema, {})));
      expect(
        faults.filter(({ isMissing }) => !isMissing),
        file
      ).toEqual([]);
      for (let seed = 0; seed < 4; seed++) {
        const values = sampleArguments(schema, 10 * index + seed);
        const saved = withDefaults(schema, schema, values);
        expect(saved, file).toMatchObject(values);
        expect(withDefaults(schema, schema, saved), file).toEqual(saved);
        expect(
          [errorsIn(schema, dialect, saved), Object.keys(validate(schema, dialect, saved))],
          file
        ).toEqual([[], []]);
      }
    }
  });

  test('a spoiled value is found in its own field', () => {
    for (const [index, { file, schema, dialect }] of real.entries()) {
      const values = withDefaults(schema, schema, sampleArguments(schema, index));
      const leaves = [...fieldsIn(rootField(schema, values), schema)].filter(
        (field) => field.schema.type && field.value != null && typeof field.value !== 'object'
      );
      for (const { path } of leaves) {
        const [spoiled, keys] = [structuredClone(values), path.split('.')];
        keys.slice(0, -1).reduce((node, key) => node[key], spoiled)[keys.at(-1)] = [];
        expect(Object.keys(validate(schema, dialect, spoiled)), file).toEqual([path]);
      }
    }
  });

  test('arguments are known by their names', () => {
    const roles = {};
    for (const [index, { schema }] of real.entries()) {
      for (let seed = 0; seed < 4; seed++) {
        for (const { key, role, standard } of fieldsIn(
          rootField(schema, sampleArguments(schema, 10 * index + seed)),
          schema
        ))
          if (standard) (roles[key] ??= new Set()).add(role ?? 'none');
      }
    }
    const expected = {
      channel: ['channel2', 'channel_1', 'seg_channel'],
      wavelength: ['wavelength_id', 'ref_wavelength_id', 'reference_wavelength'],
      label: [
        'input_label_name',
        'label_name_to_register',
        'label_image',
        'masking_label',
        'parent_label_names'
      ],
      table: [
        'input_ROI_table',
        'roi_table',
        'ROI_table_names',
        'tables_to_copy',
        'table_to_relabel'
      ],
      level: ['level', 'level_path', 'registration_resolution_level'],
      folder: ['image_dirs', 'illumination_profiles_folder'],
      file: [
        'metadata_table_file',
        'ilastik_model',
        'custom_model',
        'label_path',
        'condition_table_path'
      ],
      well: ['control_wells'],
      none: ['num_levels', 'label_key', 'table_backend', 'pretrained_model', 'plate_name']
    };
    for (const [role, keys] of Object.entries(expected))
      for (const key of keys) expect([...(roles[key] ?? [])], key).toEqual([role]);
  });
});
