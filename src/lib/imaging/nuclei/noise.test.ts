import { expect, test } from 'vitest';
import { draw, normalNoise } from '../../../../tests/support/planes';
import { estimateNoise } from './noise';

const noiseOf = (image) => estimateNoise(image, image, { x: 0, y: 0, ...image }, 1);

test('follows the local noise on a steep slope', () => {
  const normal = normalNoise();
  const noise = noiseOf(draw(480, 240, (x, y) => 30 * x + 9 * y + (x < 240 ? 4 : 20) * normal()));
  expect(noise.floor / 4).toBeCloseTo(1, 0.5);
  expect(noise.near(100, 100) / 4).toBeCloseTo(1, 0.4);
  expect(noise.near(400, 100) / 20).toBeCloseTo(1, 0.4);
});

test('is not lowered by blank or missing areas', () => {
  const normal = normalNoise();
  const image = draw(480, 240, (x) => (x < 200 ? 0 : x < 360 ? NaN : 100 + 4 * normal()));
  expect(noiseOf(image).floor).toBeGreaterThan(3);
});
