import { expect, test } from 'vitest';
import { layOut } from './layout';

test('a sparse plate keeps its gaps, and unequal fields share their well', () => {
  const names = (text) => [...text].map((name) => ({ name }));
  const items = [
    { row: 1, column: 1, width: 100, height: 100 },
    { row: 1, column: 1, width: 50, height: 80 },
    { row: 2, column: 3, width: 100, height: 100 }
  ];
  const { areas, plate, width, height } = layOut(items, {
    rows: names('ABCD'),
    columns: names('12345')
  });
  expect(areas.map(({ x, y }) => [x, y])).toEqual([
    [0, 0],
    [100, 0],
    [410, 105]
  ]);
  expect([width, height, plate.columns.map(({ name }) => name).join('')]).toEqual([
    610,
    205,
    '234'
  ]);
});
