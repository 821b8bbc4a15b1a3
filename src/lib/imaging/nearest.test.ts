import fc from 'fast-check';
import { expect, test } from 'vitest';
import { depthInside, nearestSeeds } from './nearest';

test('equals a search for the nearest seed, whatever the proportions of a pixel', () => {
  const size = { width: 5, height: 4, depth: 3 };
  const step = fc.constantFrom(0.3, 1, 2.5);
  const seeds = fc
    .array(fc.constantFrom(0, 0, 0, 0, 0, 3, 9), { minLength: 60, maxLength: 60 })
    .filter((ids) => ids.some(Boolean));
  const property = fc.property(seeds, fc.record({ x: step, y: step, z: step }), (ids, spacing) => {
    const place = (i) => [
      (i % 5) * spacing.x,
      (Math.floor(i / 5) % 4) * spacing.y,
      Math.floor(i / 20) * spacing.z
    ];
    const toNearest = (i, isWanted) =>
      Math.min(
        ...ids.flatMap((id, j) =>
          isWanted(id) ? Math.hypot(...place(i).map((at, axis) => at - place(j)[axis])) : []
        )
      );
    const { squared, owner } = nearestSeeds({ ...size, data: Uint8Array.from(ids) }, spacing);
    for (const i of ids.keys()) {
      expect(Math.sqrt(squared[i])).toBeCloseTo(toNearest(i, Boolean), 4);
      expect(toNearest(i, (id) => id === owner[i])).toBeCloseTo(toNearest(i, Boolean), 4);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a mask without an edge is as deep as it is large', () => {
  expect(
    depthInside(
      { data: new Uint8Array(12).fill(1), width: 2, height: 3, depth: 2 },
      { x: 1, y: 1, z: 3 }
    ).data
  ).toEqual(new Float32Array(12).fill(7));
});
