import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLayout, readLayoutFile } from './parse';

const wells = [
  ['B', '03'],
  ['B', '04'],
  ['C', '03']
].map(([row, column]) => ({ row, column }));
const drug = { name: 'Drug', values: ['DMSO', 'Café, noir', '=1+1'] };
const dose = { name: 'Dose (µM)', values: [0, 0.5, 1250] };
const CLEAN = { wells, conditions: [drug, dose] };

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  utf16: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  bigEndian: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  windows: (text) => Buffer.from(text, 'latin1')
};
const SPELLINGS = [
  (row, column) => row + column,
  (row, column) => row + Number(column),
  (row, column) => row.toLowerCase() + column,
  (row, column) => `${row}/${column}`,
  (row, column) => ` ${row} - ${Number(column)} `
];
const SHAPES = {
  list: (spell) => [
    ['Well', drug.name, dose.name],
    ...wells.map(({ row, column }, i) => [spell(row, column), drug.values[i], dose.values[i]])
  ],
  split: () => [
    [drug.name, 'Row', 'Col', dose.name],
    ...wells.map(({ row, column }, i) => [drug.values[i], row, Number(column), dose.values[i]])
  ],
  grids: () =>
    [drug, dose].flatMap(({ name, values: [a, b, c] }) => [
      [name, 2, 3, 4],
      ['A', '', '', ''],
      ['B', '', a, b],
      ['c', '', c, '']
    ]),
  titledGrids: () =>
    [drug, dose].flatMap(({ name, values: [a, b, c] }) => [
      [name],
      ['', '03', '04'],
      ['B', a, b],
      ['C', c]
    ])
};

test('a layout as people save it gives the same as a clean one', async () => {
  const habits = fc.record({
    encode: fc.constantFrom(...Object.values(ENCODINGS)),
    spell: fc.constantFrom(...SPELLINGS),
    shape: fc.constantFrom(...Object.values(SHAPES)),
    delimiter: fc.constantFrom(',', ';', '\t'),
    mark: fc.constantFrom('.', ','),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    title: fc.constantFrom([], [['Screen 12; plate 3, repeat 2']]),
    hasBlankRows: fc.boolean(),
    isPadded: fc.boolean(),
    quotesAll: fc.boolean()
  });
  const property = fc.asyncProperty(habits, async (habit) => {
    const { delimiter, mark } = habit;
    const cell = (value) => {
      const text = typeof value === 'number' ? String(value).replace('.', mark) : value;
      return habit.quotesAll || text.includes(delimiter) ? `"${text}"` : text;
    };
    const rows = [...habit.title, ...habit.shape(habit.spell)]
      .flatMap((row) => (habit.hasBlankRows ? [row, []] : [row]))
      .map((row) => (habit.isPadded ? [...row, ...Array(6 - row.length).fill('')] : row));
    const text = rows.map((row) => row.map(cell).join(delimiter)).join(habit.newline);
    expect(
      parseLayout((await readLayoutFile(new File([habit.encode(text)], 'a.csv'))).text)
    ).toEqual(CLEAN);
  });
  await fc.assert(property, { seed: 6, numRuns: 600 });
});

test.each([
  ['sep=;\nWell;A\nB3;1', 'A', [1]],
  ['B3\tx\nB4\ty', 'Condition', ['x', 'y']],
  ['Where,Cell line\nr02c03,HeLa', 'Cell line', ['HeLa']],
  ['Well,Clone\nB3,007\nB4,12', 'Clone', ['007', '12']],
  ['Well,A\nB3,NA\nB4,1e-3', 'A', [null, 0.001]],
  ['Well;A\nB3;1.000\nB4;0,5', 'A', [1000, 0.5]],
  ['Well,A\nB3,"1,000"\nB4,0.5', 'A', [1000, 0.5]],
  ['Well,A\nB3,1.000', 'A', [1]],
  ['Well,A\nB3,x\nB3,x', 'A', ['x']],
  ['Well, A\nB3, "x, y"', 'A', ['x, y']],
  ['My plate\n\t1\t2\nA\t1\t2\nB\t3\t4', 'Condition', [1, 2, 3, 4]],
  ['1\t2\nA\tx\ty', 'Condition', ['x', 'y']],
  ['\t1\t2\nA\tKO1\tKO2\nB\tWT1\tWT2', 'Condition', ['KO1', 'KO2', 'WT1', 'WT2']]
])('%j', (text, name, values) => expect(parseLayout(text).conditions).toEqual([{ name, values }]));

test.each([
  ['Well;Dose\nB3;1,000', '1,000 could mean 1 or 1000'],
  ['Well;Dose\nB3;2.500', '2.500 could mean 2.5 or 2500'],
  ['Well;Dose\nB3;0.5\nB4;1,5', 'both a decimal point (0.5) and a decimal comma (1,5)'],
  ['Well,Dose\nB3,0,5', 'Row 2 has more cells than there are headings'],
  ['Well,Drug\nB3,x\n\nb03,y', 'Well B03 is in rows 2 and 4'],
  ['Well,Drug\nB3-B5,x', 'In row 2, "B3-B5" is not a well'],
  ['Well,Drug\n,x', 'the well is missing'],
  ['Well,Drug,Drug\nB3,x,y', 'Two conditions are named "Drug"'],
  ['Well,Drug\nB3,"x\nB4,y\n', 'A quote in row 2 is never closed'],
  ['Well,Drug\n', 'has no conditions'],
  ['x\ty\nz\tw', 'with its row letters and column numbers'],
  [',1,2\nA,x,y\n,z,w', 'Row 3 of the grid does not start with a row letter'],
  [' \n', 'is empty']
])('%j is refused', (text, cause) => expect(() => parseLayout(text)).toThrow(cause));

test('a workbook is recognised', async () => {
  await expect(readLayoutFile(new File(['PK\x03\x04'], 'a.csv'))).rejects.toThrow('Save it as CSV');
});
