import { expect, test } from 'vitest';
import { parseBox, parseIds } from './typed-places';

test.each([
  ['10,20', [10, 20, 0, 0]],
  [' 10, 20, 30, 40 ', [10, 20, 30, 40]],
  ['10,5; 20,25', [10.5, 20.25, 0, 0]],
  ['10,5 20,25', [10.5, 20.25, 0, 0]],
  ['1e3\t2.5', [1000, 2.5, 0, 0]]
])('the place "%s"', (typed, [x, y, width, height]) => {
  expect(parseBox(typed)).toEqual({ x, y, width, height });
});

test.each(['', '10', '1, 2, 3', 'left, top'])('"%s" is no place', (typed) => {
  expect(() => parseBox(typed)).toThrow('Type x, y');
});

test.each([
  ['', []],
  ['3, 7;10-12 7', ['3', '7', '10', '11', '12']],
  ['#4, 8 – 9', ['4', '8', '9']],
  ['18446744073709551614-18446744073709551615', ['18446744073709551614', '18446744073709551615']]
])('the ids "%s"', (typed, ids) => {
  expect(parseIds(typed)).toEqual(ids);
});

test.each([
  ['2.5', '"2.5" is not an id'],
  ['9-3', '"9-3" is not an id'],
  ['1-99999999999', 'at most 2000']
])('the ids "%s" are refused', (typed, message) => {
  expect(() => parseIds(typed)).toThrow(message);
});
