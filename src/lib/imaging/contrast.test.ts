import { expect, test } from 'vitest';
import { autoContrast } from './contrast';

test('a hot pixel and NaN do not set the range', () => {
  const ramp = Float32Array.from({ length: 1001 }, (_, i) => i);
  ramp[1000] = 60_000;
  expect(autoContrast([ramp, Float32Array.of(NaN)])).toEqual({ start: 5, end: 998 });
});

test.each([
  [[], { start: 0, end: 1 }],
  [[0, 0], { start: 0, end: 1 }],
  [[7, 7], { start: 0, end: 7 }]
])('the range of %j is not empty', (values, range) => {
  expect(autoContrast([Uint8Array.from(values)])).toEqual(range);
});
