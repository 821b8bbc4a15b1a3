import fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, seeded, smallPlanes } from '../../../tests/support/planes';
import { gaussianBlur, wideBlur } from './gaussian';

const largestDifference = (a, b) =>
  Math.max(...a.data.map((value, i) => Math.abs(value - b.data[i])));

test('gaussianBlur equals a direct convolution with repeated borders', () => {
  const clamp = (value, size) => Math.min(size - 1, Math.max(0, value));
  fc.assert(
    fc.property(smallPlanes(100), fc.constantFrom(0.3, 1, 2.5), (image, sigma) => {
      const { data, width, height } = image;
      const radius = Math.ceil(3 * sigma);
      const expected = draw(width, height, (x, y) => {
        let sum = 0;
        let total = 0;
        for (let dy = -radius; dy <= radius; dy++) {
          for (let dx = -radius; dx <= radius; dx++) {
            const weight = Math.exp(-(dx * dx + dy * dy) / (2 * sigma * sigma));
            sum += weight * data[clamp(y + dy, height) * width + clamp(x + dx, width)];
            total += weight;
          }
        }
        return sum / total;
      });
      expect(largestDifference(gaussianBlur(image, sigma), expected)).toBeLessThan(1e-4);
    }),
    seeded
  );
});

test.each([2, 3, 5, 8])(
  'wideBlur at sigma %d is within 3%% of the exact blur of a disc',
  (sigma) => {
    const disc = draw(83, 71, (x, y) => (Math.hypot(x - 40, y - 33) < 12 ? 100 : 0));
    expect(largestDifference(wideBlur(disc, sigma), gaussianBlur(disc, sigma))).toBeLessThan(3);
  }
);
