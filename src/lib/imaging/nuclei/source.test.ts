import { expect, test } from 'vitest';
import { draw, normalNoise } from '../../../../tests/support/planes';
import { inspectSource } from './source';

const normal = normalNoise();

test.each([
  ['a missing field', true, (x, y) => (x >= 100 && y >= 100 ? 0 : 100)],
  ['a missing row of fields', true, (_, y) => (y < 100 ? 0 : 100)],
  ['a black background', false, (x, y) => (Math.hypot(x - 100, y - 100) < 60 ? 100 : 0)],
  ['noise clipped at zero', false, () => Math.max(0, normal())]
])('the zeros of %s are padding: %s', (_, expected, value) => {
  expect(inspectSource(draw(200, 200, value)).zeroIsPadding).toBe(expected);
});
