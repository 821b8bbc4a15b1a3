import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded, smallPlanes } from '../../../tests/support/planes';
import { watershed } from './watershed';

test('pixels share an id exactly when they climb to the same summit', () => {
  fc.assert(
    fc.property(smallPlanes(5), (relief) => {
      const { data, width } = relief;
      const inside = [...data.keys()].filter((pixel) => data[pixel] > 0);
      const touch = (a, b) =>
        Math.abs((a % width) - (b % width)) <= 1 &&
        Math.abs(Math.floor(a / width) - Math.floor(b / width)) <= 1;
      const climb = (pixel) => {
        const [next] = inside
          .filter((other) => touch(pixel, other))
          .sort((a, b) => data[b] - data[a] || b - a);
        return next === pixel ? pixel : climb(next);
      };
      const summits = inside.filter((pixel) => climb(pixel) === pixel);
      const expected = [...data].map((value, pixel) => value && summits.indexOf(climb(pixel)) + 1);

      const { labels, count } = watershed(relief, Uint8Array.from(data));
      expect([...labels.data]).toEqual(expected);
      expect(count).toBe(summits.length);
    }),
    seeded
  );
});
