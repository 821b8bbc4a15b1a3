import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../../../tests/support/platework';
import { shared, sharedIsMissing } from '../../../../tests/support/shared';
import { put } from '../../../../tests/support/stores';
import { diskStore } from '../../disk/disk-store';
import { Draft } from '../../disk/draft';
import { openRoot } from '../ome';
import { conditionsIn, layoutTable } from './conditions';
import { readTable } from './read-table';
import { pixelsOf } from './regions';
import { scaleColumns } from './scale-columns';
import { BACKENDS } from './table';
import { writeTable } from './write-table';

const inMemory = () => new Draft(scratch(onTestFinished)).store();
const plain = ({ index, columns }) =>
  [index, ...columns].map(({ name, kind, values }) => [name, kind, Array.from(values)]);
const reread = async (store) => plain(await readTable(await openRoot(store)));

describe.each(BACKENDS)('%s', (backend) => {
  test('a table reads back as it was written', async () => {
    const float = fc.double().map((value) => value + 0);
    const rows = fc.array(fc.tuple(fc.string({ unit: 'grapheme' }), float, fc.maxSafeInteger()), {
      minLength: 1
    });
    const property = fc.asyncProperty(fc.constantFrom(2, 3), rows, async (format, values) => {
      const table = {
        index: { name: 'FieldIndex', kind: 'text', values: values.map(([text]) => `#${text}`) },
        columns: [
          { name: 'µ / "σ", x', kind: 'float', values: values.map((row) => row[1]) },
          { name: 'count', kind: 'integer', values: values.map((row) => row[2]) },
          {
            name: 'note',
            kind: 'text',
            values: values.map(([text], row) => (row % 2 ? '' : `=\n${text}`))
          }
        ]
      };
      const store = inMemory();
      await writeTable(store, format, table, { type: 'generic_table', backend });
      expect(await reread(store)).toEqual(plain(table));
    });
    const awkward = [NaN, Infinity, -Infinity, 3, 1e21].map((value) => ['"', value, 0]);
    await fc.assert(property, {
      seed: 5,
      numRuns: 25,
      examples: [
        [2, awkward],
        [3, [['', 1, 1]]]
      ]
    });
  });

  test('one without rows keeps its columns', async () => {
    const store = inMemory();
    const table = {
      index: { name: 'label', kind: 'integer', values: [] },
      columns: [{ name: 'area', kind: 'float', values: [] }]
    };
    await writeTable(store, 2, table, { type: 'feature_table', backend });
    expect(await reread(store)).toEqual(plain(table));
  });

  test('ids past 2^53 keep every digit', async () => {
    const store = inMemory();
    const index = { name: 'label', kind: 'text', values: ['9007199254740993', '4'] };
    await writeTable(
      store,
      3,
      { index, columns: [] },
      { type: 'feature_table', backend },
      { index_type: 'int' }
    );
    expect(await reread(store)).toEqual([['label', 'text', index.values]]);
  });

  test('scaling changes only the columns that it names', async () => {
    const store = inMemory();
    const tableOf = (x, kind, y) => ({
      index: { name: 'FieldIndex', kind: 'text', values: ['a', 'b'] },
      columns: [
        { name: 'x', kind: 'float', values: x },
        { name: 'kept', kind: 'float', values: [1.5, NaN] },
        { name: 'y', kind, values: y }
      ]
    });
    await writeTable(store, 2, tableOf([1, 3], 'integer', [2, 5]), { type: 'roi_table', backend });
    await scaleColumns(
      { ...(await openRoot(store)), store },
      new Map([
        ['x', 2],
        ['y', 0.5]
      ])
    );
    expect(await reread(store)).toEqual(plain(tableOf([2, 6], 'float', [1, 2.5])));
  });
});

test.each([
  [{ backend: 'hdf5' }, {}, 'is stored as "hdf5"'],
  [{ backend: 'csv' }, {}, 'has no table.csv'],
  [
    { backend: 'csv', type: 'feature_table' },
    { 'table.csv': 'label;area\n4;9' },
    'has no column "label"'
  ],
  [
    { backend: 'experimental_parquet_v1' },
    { 'table.parquet': 'PAR1 and no more' },
    'has a damaged table.parquet'
  ],
  [{ backend: 'json' }, { 'table/.zattrs': { a: [1], b: [1, 2] } }, 'columns of different lengths']
])('a table with %j says why it cannot be read', async (attributes, files, reason) => {
  const folder = scratch(onTestFinished);
  writeFileSync(join(folder, '.zattrs'), JSON.stringify(attributes));
  for (const [name, content] of Object.entries(files)) put(join(folder, name), content);
  await expect(reread(diskStore(folder))).rejects.toThrow(reason);
});

test('AnnData refuses a name that would become a path', async () => {
  const table = layoutTable({
    wells: [{ row: 'B', column: '03' }],
    conditions: [{ name: 'a/b', values: ['x'] }]
  });
  await expect(writeTable(inMemory(), 2, table, { type: 'condition_table' })).rejects.toThrow(
    '"a/b"'
  );
});

test.skipIf(sharedIsMissing)("an old table's label column is its index", async () => {
  const [[name, kind, ids], ...columns] = await reread(
    diskStore(shared('data/raw/cardio-reference/tables/nuclei'))
  );
  expect([name, kind, ids.length, ids[0], columns.length]).toEqual([
    'label',
    'integer',
    1493,
    1,
    7
  ]);
});

test('a region becomes the pixels that it touches, and a flat one spans all of z', () => {
  const level = {
    size: { t: 3, z: 10, y: 100, x: 100 },
    pixelSize: { t: 1, z: 2, y: 0.65, x: 0.65 }
  };
  const flat = {
    x_micrometer: Math.fround(6.5),
    len_x_micrometer: 1,
    y_micrometer: -3,
    len_y_micrometer: 500
  };
  expect(pixelsOf(flat, level)).toEqual({ t: [0, 3], z: [0, 10], y: [0, 100], x: [10, 12] });
  expect(pixelsOf({ ...flat, z_micrometer: 3, len_z_micrometer: 2 }, level).z).toEqual([1, 3]);
});

test('conditions are found however wells are spelt, by acquisition, and joined for a mixture', () => {
  const of = conditionsIn(
    layoutTable({
      wells: [
        ['B', '3'],
        ['b', '03'],
        ['C', '03'],
        ['C', '03']
      ].map(([row, column]) => ({ row, column })),
      conditions: [
        { name: 'acquisition', values: [null, null, 0, 1] },
        { name: 'drug', values: ['x', 'y', 'first', 'second'] }
      ]
    })
  );
  const drugIn = (row, acquisition) =>
    of({ row, column: '03', acquisition, pathInWell: '0' }).get('drug');
  expect([drugIn('B', '0'), drugIn('C', '1'), drugIn('D', '0')]).toEqual(['x + y', 'second', null]);
});
