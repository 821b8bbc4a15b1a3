import { expect, test } from 'vitest';
import { checkManifest } from './check-manifest';

const task = (properties, more) => ({
  name: 'T',
  executable_parallel: 't.py',
  args_schema_parallel: { type: 'object', properties },
  ...more
});

const check = (task_list, args_schema_version = 'fractal_schema_v1') =>
  checkManifest({ manifest_version: '2', args_schema_version, task_list }, 'm.json').map(
    ({ severity, rule, message, place }) =>
      `${severity} ${rule ?? message} ${place.replace('/task_list/', '')}`
  );

test('every breach is reported, with its place', () => {
  const untagged = { oneOf: [{ type: 'string' }] };
  expect(
    check([task({ kwargs: { type: 'boolean' }, list: { type: 'array', items: untagged } })])
  ).toEqual([
    'error E01 0/args_schema_parallel/properties/kwargs',
    'error E05 0/args_schema_parallel/properties/kwargs',
    'error E20 0/args_schema_parallel/properties/list/items',
    'error E22 0/args_schema_parallel/properties/list/items'
  ]);
});

test('in an older dialect, a breach is a warning', () => {
  expect(check([task({ a: {} })], 'pydantic_v2')).toEqual([
    'warning E04 0/args_schema_parallel/properties/a'
  ]);
});

test('what would fail at a run is reported too', () => {
  const needsFolder = {
    type: 'object',
    required: ['zarr_dir'],
    properties: { zarr_dir: { type: 'string' } }
  };
  expect(
    check([
      task({ a: { type: 'integer', minimum: 1, default: 0 } }),
      task({}, { name: 'U', args_schema_parallel: needsFolder })
    ])
  ).toEqual([
    'warning The default of a is not valid. Use 1 or more. 0/args_schema_parallel',
    'error A parallel task is not given zarr_dir here, and users cannot set it. 1/args_schema_parallel/properties/zarr_dir'
  ]);
  expect(check([task({}), task({}, { type: 'compound' })])).toEqual([
    'error An earlier task has this name. Rename one. 1/name',
    'error A compound task needs this executable. 1/executable_non_parallel'
  ]);
});
