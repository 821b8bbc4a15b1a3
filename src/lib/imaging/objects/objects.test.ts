import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Census } from './census';
import { Intensities } from './intensities';
import { runsOfLabels } from './runs';

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test('runs give the sizes and places that collecting every pixel would', () => {
  const [width, height, depth] = [5, 4, 2];
  const size = { minLength: width * height * depth, maxLength: width * height * depth };
  const property = fc.property(fc.uint32Array({ ...size, max: 4 }), (ids) => {
    const census = new Census();
    for (let z = 0; z < depth; z++)
      census.add(
        runsOfLabels({ data: ids.subarray(z * width * height), x: 0, y: 0, width, height }),
        z
      );
    expect(census.objects.map(({ id }) => id)).toEqual(
      [1, 2, 3, 4].filter((id) => ids.includes(id))
    );
    for (const { id, pixels, ...extents } of census.objects) {
      const at = [...ids.keys()].filter((i) => ids[i] === id);
      expect(pixels).toBe(at.length);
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
  });
  fc.assert(property, { seed: 2 });
});

test.each([Int16Array, Uint8Array, Float32Array])(
  'the statistics of few and of many values in a %o are those of a sorted list',
  (Type) => {
    const property = fc.property(
      fc.int16Array({ minLength: 1, maxLength: 7 }),
      fc.constantFrom(1, 20, 2 ** 18),
      (some, copies) => {
        const values = Type.from(some).sort();
        const gathered = new Intensities(values, values.length * copies);
        for (let i = 0; i < copies; i++) gathered.add(values, 0, values.length);
        const [middle, found] = [mean([...values]), gathered.statistics()];
        const median = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
        expect(found).toMatchObject({ min: values[0], max: values.at(-1), median });
        expect(found.mean).toBeCloseTo(middle, 8);
        expect(found.sum / copies).toBeCloseTo(middle * values.length, 6);
        expect(found.std).toBeCloseTo(
          Math.sqrt(mean(Array.from(values, (value) => (value - middle) ** 2))),
          4
        );
      }
    );
    fc.assert(property, { seed: 3, numRuns: 12 });
  }
);
