import fc from 'fast-check';
import { expect, test } from 'vitest';
import { merge } from './merge';
import { versionChange } from './version-change';

test('edits to different settings are merged, and to the same one they clash', () => {
  const base = { args: { a: 1, b: 1, c: 1, deep: { x: 1, y: 1 } }, alias: null };
  const ours = { args: { a: 2, c: 2, deep: { x: 2, y: 1 } }, alias: null };
  const theirs = { args: { a: 1, b: 1, c: 3, deep: { x: 1, y: 2 } }, alias: 'New' };
  expect(merge(base, ours, theirs)).toEqual({
    merged: { args: { a: 2, c: 2, deep: { x: 2, y: 2 } }, alias: 'New' },
    clashes: [{ path: ['args', 'c'], ours: 2, theirs: 3 }]
  });
});

test.each([
  [{}, { label: 'DAPI' }, { wavelength_id: 'A01_C01' }],
  [{ mode: 'a', size: 1 }, { mode: 'b' }, { mode: 'a', size: 1, more: 2 }]
])('two kinds of one object are never mixed: %#', (...sides) => {
  const { merged, clashes } = merge(...sides.map((part) => ({ args: { part } })));
  expect([merged.args.part, clashes.length]).toEqual([sides[1], 1]);
});

test('without a clash, it does not matter which side merges', () => {
  const leaf = fc.constantFrom(0, false, null, 'a');
  const flat = fc.dictionary(fc.constantFrom('x', 'y'), leaf, { noNullPrototype: true });
  const values = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.oneof(leaf, flat), {
    noNullPrototype: true
  });
  fc.assert(
    fc.property(values, values, values, (base, ours, theirs) => {
      const [here, there] = [merge(base, ours, theirs), merge(base, theirs, ours)];
      expect(here.clashes.length).toBe(there.clashes.length);
      if (here.clashes.length === 0) expect(here.merged).toEqual(there.merged);
    }),
    { seed: 1, numRuns: 500 }
  );
});

const taskWith = (id, properties, more) => ({
  id,
  type: 'parallel',
  input_types: {},
  output_types: {},
  meta_non_parallel: {},
  meta_parallel: { mem: 100 },
  args_schema_version: 'fractal_schema_v1',
  args_schema_parallel: { properties, required: ['needed'].filter((key) => key in properties) },
  ...more
});

test('a new version lists what it would change, and keeps what it can', () => {
  const from = taskWith(1, {
    size: { default: 1 },
    old: {},
    group: { properties: { gone: {}, kept: {} } }
  });
  const to = taskWith(
    2,
    {
      size: { default: 2 },
      fresh: { default: false },
      needed: {},
      group: { properties: { kept: {} } }
    },
    { meta_parallel: { mem: 200 }, input_types: { is_3D: false } }
  );
  const { args, differences } = versionChange(
    { args_parallel: { size: 1, old: 'x', foreign: 0, group: { gone: 3, kept: 4 } } },
    from,
    to
  );
  expect(args.args_parallel).toEqual({ size: 1, fresh: false, foreign: 0, group: { kept: 4 } });
  expect(differences.map(({ kind, subject, text }) => `${kind} ${subject}: ${text}`)).toEqual([
    'invalid Needed: This is required.',
    'removed Old: Its value is dropped: "x".',
    'removed Group › Gone: Its value is dropped: 3.',
    'added Needed: It starts empty.',
    'added Fresh: It starts as off.',
    'changed Size: The default goes from 1 to 2. Yours is 1.',
    'changed Images it needs: From any to 2D.',
    'changed Resources: From mem 100 to mem 200.'
  ]);
});

test('a change of case keeps its value, and a map that became an object says so', () => {
  const from = taskWith(3, { ROI_table: { default: 'a' }, profiles: { type: 'object' } });
  const to = taskWith(4, { roi_table: { default: 'a' }, profiles: { properties: {} } });
  const { args, differences } = versionChange(
    { args_parallel: { ROI_table: 'mine', profiles: { A01: 'x.png' } } },
    from,
    to
  );
  expect(args.args_parallel).toEqual({ roi_table: 'mine', profiles: { A01: 'x.png' } });
  expect(differences).toEqual([
    {
      kind: 'invalid',
      subject: 'Profiles › A01',
      text: 'The new version does not describe this, and may ignore "x.png".'
    }
  ]);
});

test('different items of a list merge, and a clash names the item', () => {
  const list = (...labels) => ({ args: { channels: labels.map((label) => ({ label })) } });
  expect(merge(list('a', 'b'), list('x', 'b'), list('a', 'y'))).toEqual({
    merged: list('x', 'y'),
    clashes: []
  });
  expect(merge(list('a', 'b'), list('b', 'a'), list('a', 'y'))).toEqual({
    merged: list('b', 'a'),
    clashes: [{ path: ['args', 'channels', '1', 'label'], ours: 'b', theirs: 'a' }]
  });
});
