import fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, seeded, smallPlanes } from '../../../tests/support/planes';
import { opening } from './opening';

const filter = ({ data, width, height }, radius, pick) =>
  draw(width, height, (x, y) =>
    pick(
      ...data.filter(
        (_, i) =>
          Math.abs((i % width) - x) <= radius && Math.abs(Math.floor(i / width) - y) <= radius
      )
    )
  );

test('equals the maximum of the minimum over a square', () => {
  fc.assert(
    fc.property(smallPlanes(50), fc.constantFrom(0, 1, 2, 3, 20), (image, radius) => {
      const expected = filter(filter(image, radius, Math.min), radius, Math.max);
      expect(opening(image, radius)).toEqual(expected);
    }),
    seeded
  );
});
