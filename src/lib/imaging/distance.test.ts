import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distanceTransform } from './distance';
import { draw, seeded, smallPlanes } from './nuclei/test-images';

test('equals a search for the nearest zero', () => {
  fc.assert(
    fc.property(smallPlanes(8), ({ data, width, height }) => {
      const zeros = [...data.keys()].filter((pixel) => data[pixel] === 0);
      fc.pre(zeros.length > 0);
      const expected = draw(width, height, (x, y) =>
        Math.min(
          ...zeros.map((zero) => Math.hypot(x - (zero % width), y - Math.floor(zero / width)))
        )
      );
      expect(distanceTransform({ data: Uint8Array.from(data), width, height })).toEqual(expected);
    }),
    seeded
  );
});

test('is finite and larger than the image when there is no zero', () => {
  const { data } = distanceTransform({ data: new Uint8Array(12).fill(1), width: 4, height: 3 });
  expect(data.every((distance) => distance > 5 && Number.isFinite(distance))).toBe(true);
});
