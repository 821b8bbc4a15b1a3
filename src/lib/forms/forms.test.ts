import { expect, test } from 'vitest';
import { withDefaults } from './defaults';
import { resolve } from './schema';
import { validate } from './validation';

const schema = {
  type: 'object',
  required: ['sources', 'tree'],
  properties: {
    sources: { type: 'array', minItems: 1, items: { $ref: '#/$defs/Source' } },
    optional: { anyOf: [{ $ref: '#/$defs/Source' }, { type: 'null' }], title: 'Mine' },
    level: { type: 'integer', default: 2, minimum: 0 },
    tree: { $ref: '#/$defs/Tree' }
  },
  $defs: {
    Source: {
      type: 'object',
      title: 'Source',
      required: ['path'],
      properties: { path: { type: 'string' }, deep: { type: 'boolean', default: true } }
    },
    Tree: { type: 'object', properties: { child: { $ref: '#/$defs/Tree' } } }
  }
};

test('defaults fill gaps, and leave given and optional values alone', () => {
  expect(withDefaults(schema, schema, {})).toEqual({
    sources: [{ deep: true }],
    level: 2,
    tree: {}
  });
  const given = { sources: [{ deep: false }], optional: null, level: 0, tree: {}, extra: 1 };
  expect(withDefaults(schema, schema, given)).toEqual(given);
});

test('references resolve with their siblings on top, and loops end', () => {
  expect(resolve(schema.properties.optional, schema)).toMatchObject({
    type: 'object',
    title: 'Mine'
  });
  expect(resolve({ $ref: '#/a' }, { a: { $ref: '#/a' } })).toEqual({});
});

test('faults are found by path, and tell missing from wrong', () => {
  expect(validate(schema, 'fractal_schema_v1', { sources: [{}], tree: {}, level: -1 })).toEqual({
    'sources.0.path': { message: 'This is required.', isMissing: true },
    level: { message: 'Use 0 or more.', isMissing: false }
  });
  const valid = { sources: [{ path: '/' }], tree: {} };
  expect(validate(schema, 'pydantic_v1', { ...valid, level: '1,000' }).level.message).toContain(
    'could mean 1000 or 1'
  );
  expect(validate(schema, 'pydantic_v2', { ...valid, level: 1.5 }).level.message).toBe(
    'Type a whole number.'
  );
});
