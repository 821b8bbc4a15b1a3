import { expect, test } from 'vitest';
import { neighbour, wellNamed } from './wells';

const wells = [
  { name: 'B03', row: 1, column: 2 },
  { name: 'B04', row: 1, column: 3, gap: 'It has no images.' },
  { name: 'B10', row: 1, column: 9 },
  { name: 'C04', row: 2, column: 3 }
];

test.each([
  ['b3', 'B03'],
  [' B/03 ', 'B03'],
  ['b 10', 'B10'],
  ['B1', undefined],
  ['', undefined]
])('"%s" names the well %s', (typed, name) => {
  expect(wellNamed(wells, typed)?.name).toBe(name);
});

test('arrows skip empty wells, and leave the line only when it holds no other', () => {
  expect(neighbour(wells, wells[0], [1, 0]).name).toBe('B10');
  expect(neighbour(wells, wells[0], [0, 1]).name).toBe('C04');
  expect(neighbour(wells, wells[0], [-1, 0])).toBeUndefined();
});
