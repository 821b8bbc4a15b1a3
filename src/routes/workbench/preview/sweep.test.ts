import { expect, test } from 'vitest';
import { parseValues, suggestedValues } from './sweep';

test.each([
  ['0.1, 0.3,0.5', [0.1, 0.3, 0.5]],
  ['1,2,3', [1, 2, 3]],
  [' 1 2\t3 ', [1, 2, 3]],
  ['0,1; 0,3', [0.1, 0.3]],
  ['0,1 0,3,', [0.1, 0.3]],
  ['100,200,300', [100, 200, 300]],
  ['5, 5, 1e1', [5, 10]],
  ['1, many', { problem: expect.stringContaining('Type a number') }],
  ['1 2 3 4 5 6 7 8', { problem: 'Type up to 7 values.' }]
])('the values of a sweep may be typed as %j', (text, values) => {
  expect(parseValues(text)).toEqual(values);
});

test.each([
  [{ minimum: 0, maximum: 1 }, 0.5, [0.1, 0.3, 0.5, 0.7, 0.9]],
  [{ minimum: 0, maximum: 65535 }, 100, [50, 75, 100, 150, 200]],
  [{ type: 'integer', minimum: 1 }, 1, [1, 2]],
  [{ enum: ['max', 'mean'] }, 'max', ['max', 'mean']]
])('values are suggested for %j around %j', (schema, value, values) => {
  expect(suggestedValues({ schema, value })).toEqual(values);
});
