import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ObjectStats } from './object-stats';

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test('one pass gives what collecting every pixel would', () => {
  const [width, height, depth] = [5, 4, 2];
  const size = { minLength: width * height * depth, maxLength: width * height * depth };
  const property = fc.property(
    fc.uint32Array({ ...size, max: 4 }),
    fc.uint16Array(size),
    (ids, values) => {
      const stats = new ObjectStats();
      const planeOf = (data, z) => ({
        data: data.subarray(z * width * height, (z + 1) * width * height),
        width,
        height
      });
      for (let z = 0; z < depth; z++) stats.addPlane(planeOf(ids, z), z, [planeOf(values, z)]);

      expect(stats.objects.map(({ id }) => id)).toEqual(
        [1, 2, 3, 4].filter((id) => ids.includes(id))
      );
      for (const { id, pixels, intensities, ...extents } of stats.objects) {
        const at = [...ids.keys()].filter((i) => ids[i] === id);
        const own = at.map((i) => values[i]);
        expect([pixels, intensities[0].min, intensities[0].max, intensities[0].mean]).toEqual([
          at.length,
          Math.min(...own),
          Math.max(...own),
          mean(own)
        ]);
        expect(intensities[0].std).toBeCloseTo(
          Math.sqrt(mean(own.map((value) => (value - mean(own)) ** 2))),
          8
        );
        const along = {
          x: (i) => i % width,
          y: (i) => Math.floor(i / width) % height,
          z: (i) => Math.floor(i / width / height)
        };
        for (const [axis, place] of Object.entries(along)) {
          const places = at.map(place);
          const { first, last, centre } = extents[axis];
          expect([first, last, centre]).toEqual([
            Math.min(...places),
            Math.max(...places),
            mean(places)
          ]);
        }
      }
    }
  );
  fc.assert(property, { seed: 2 });
});
