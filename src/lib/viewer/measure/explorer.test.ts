import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Explorer } from './explorer';
import { parseInterval } from './filters';
import { joinTables } from './frame';
import { sortedRows } from './order';
import { summarise } from './statistics';

const image = (well, ids, area, conditions = {}, more = []) => ({
  path: `${well[0]}/${well.slice(1)}/0`,
  well: { name: well, row: well[0], column: well.slice(1) },
  conditions: new Map(Object.entries(conditions)),
  table: {
    index: { name: 'label', kind: 'integer', values: ids },
    columns: [{ name: 'area', kind: 'float', values: area }, ...more]
  }
});

const explorer = new Explorer(
  joinTables([
    image('B03', [7, 2, 900_000, 4], [10, 20, NaN, 60], { drug: '=1+1', dose: 0.5 }),
    image('B04', [], [], { drug: '-', dose: null }),
    image('B10', [2], [-5], { drug: 'a;@b, "c"', dose: 10 }, [
      { name: 'well', kind: 'text', values: ['own'] }
    ])
  ])
);
const idsOf = (field, rule) =>
  explorer.rows([{ field, rule }], undefined, 0, 10).rows.map(({ id }) => Number(id));

test('wells are summarised without their missing values, and an empty one counts 0', () => {
  const values = (statistic, filters) =>
    explorer.wells({ statistic, x: 'area', filters }).map(({ value }) => value);
  expect(values('count')).toEqual([4, 0, 1]);
  expect(values('mean')).toEqual([30, NaN, -5]);
  expect(values('median')).toEqual([20, NaN, -5]);
  expect(values('sum')).toEqual([90, 0, -5]);
  expect(values('median', [{ field: 'area', rule: '> 10' }])).toEqual([40, NaN, NaN]);
  expect(summarise(Float64Array.of(1e17, 1, -1e17), 'sum')).toBe(1);
});

test('an object is found by its image and id, not by its row', () => {
  const areaOf = (path, id) => explorer.find({ image: path, id })?.cells.at(-2);
  expect([
    areaOf('B/03/0', '2'),
    areaOf('B/10/0', '2'),
    areaOf('B/03/0', '1'),
    areaOf('B/04/0', '2')
  ]).toEqual([20, -5, undefined, undefined]);
});

test.each([
  ['area', '10 to 20', [7, 2]],
  ['area', '20-10', [7, 2]],
  ['area', '-6 - -4,5', [2]],
  ['area', '>10', [2, 4]],
  ['area', '≤ 1e1', [7, 2]],
  ['area', 'missing', [900_000]],
  ['area', '1e', [7, 2, 900_000, 4, 2]],
  ['well', 'b3', [7, 2, 900_000, 4]],
  ['well', 'B1', []],
  ['drug', '@B', [2]],
  ['drug', '==1+1', [7, 2, 900_000, 4]]
])('the filter %s %j', (field, rule, ids) => expect(idsOf(field, rule)).toEqual(ids));

test('a doubtful number in a filter is named', () => {
  expect(parseInterval('> 1,000').problem).toContain('could mean');
});

test('sorting is stable, and puts missing values last', () => {
  const values = fc.array(fc.oneof(fc.double(), fc.integer({ min: -2, max: 2 })));
  const property = fc.property(values, fc.boolean(), (list, isDescending) => {
    const rank = (a, b) =>
      Number.isNaN(a) || Number.isNaN(b)
        ? Number.isNaN(a) - Number.isNaN(b)
        : ((a > b) - (a < b)) * (isDescending ? -1 : 1);
    const expected = [...list.keys()].sort((a, b) => rank(list[a], list[b]));
    expect([...sortedRows(Float64Array.from(list), isDescending)]).toEqual(expected);
  });
  fc.assert(property, { seed: 2, examples: [[[0, -0, NaN, Infinity, 0], true]] });
});

test('every row is in one bar of a histogram or counted as left out', () => {
  const values = fc.array(fc.oneof(fc.float(), fc.constant(3)));
  const property = fc.property(values, fc.boolean(), (area, isLogX) => {
    const one = new Explorer(joinTables([image('A01', [...area.keys()], area)]));
    const { counts, unplotted, axis } = one.histogram({ x: 'area', isLogX });
    const shown = area.filter((value) => Number.isFinite(value) && (value > 0 || !isLogX));
    expect([counts.reduce((a, b) => a + b), unplotted]).toEqual([
      shown.length,
      area.length - shown.length
    ]);
    expect(
      axis.min < axis.max && shown.every((value) => value >= axis.min && value <= axis.max)
    ).toBe(true);
  });
  fc.assert(property, { seed: 4 });
});

test('a CSV carries wells and conditions, and no text in it is a formula', async () => {
  const lines = async (rows) =>
    (await (await explorer.export({ rows, format: 'csv' })).text()).split('\r\n');
  expect(await lines('objects')).toEqual([
    'well,row,column,path_in_well,drug,dose,label,area,well (table)',
    "B03,B,03,0,'=1+1,0.5,7,10.0,",
    "B03,B,03,0,'=1+1,0.5,2,20.0,",
    "B03,B,03,0,'=1+1,0.5,900000,,",
    "B03,B,03,0,'=1+1,0.5,4,60.0,",
    `B10,B,10,0,"a;'@b, ""c""",10.0,2,-5.0,own`,
    ''
  ]);
  expect((await lines('wells')).slice(0, 3)).toEqual([
    'well,row,column,drug,dose,object_count,area_mean,area_median,area_sum',
    "B03,B,03,'=1+1,0.5,4,30.0,20.0,90.0",
    "B04,B,04,'-,,0,,,0.0"
  ]);
});

test('a well that a filter on conditions rules out is left out, not counted as empty', async () => {
  const filters = [{ field: 'drug', rule: '-, b' }];
  expect(
    explorer.wells({ statistic: 'count', filters }).map(({ well, value }) => [well, value])
  ).toEqual([
    ['B04', 0],
    ['B10', 1]
  ]);
  expect(
    await (await explorer.export({ rows: 'wells', format: 'csv', filters })).text()
  ).not.toContain('B03');
});

test('the curves of groups obey the filters of other columns', () => {
  const filters = [
    { field: 'label', rule: '2' },
    { field: 'area', rule: '> 0' }
  ];
  const { groups } = explorer.histogram({ x: 'area', groupBy: 'dose', filters });
  expect(groups.map(({ name, counts }) => [name, counts.reduce((a, b) => a + b)])).toEqual([
    ['0.5', 1],
    ['10', 1]
  ]);
});

test('a condition never takes the name of a measurement', () => {
  const { fields } = joinTables([image('A01', [1], [5], { area: 1, label: 'x' })]);
  expect([...fields.keys()].slice(4)).toEqual(['area (layout)', 'label (layout)', 'label', 'area']);
});
