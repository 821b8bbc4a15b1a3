import { expect, test } from 'vitest';
import { parseNumber } from './parse-number';

test.each([
  [' 12.5 ', 12.5],
  ['12,5', 12.5],
  ['0,125', 0.125],
  ['1e-3', 0.001],
  ['.5', 0.5],
  ['1 000', 1000],
  ['−2', -2]
])('"%s" is %d', (text, number) => {
  expect(parseNumber(text)).toBe(number);
});

test.each(['', 'abc', '1.2.3', '1 2', '0x10', '1e999'])('"%s" is no number', (text) => {
  expect(parseNumber(text)).toEqual({ problem: 'Type a number, such as 12.5.' });
});

test('an ambiguous comma is not guessed at', () => {
  expect(parseNumber('1,500')).toEqual({
    problem: '"1,500" could mean 1500 or 1.5. Type one of those.'
  });
});
