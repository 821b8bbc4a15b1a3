import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOutFields } from './field-layout';

const corners = (positions) =>
  layOutFields({
    fields: positions.map(([x, y], id) => ({ id, x, y })),
    size: { x: 2560, y: 2160 },
    pixelSize: { x: 0.1625, y: 0.1625 }
  }).map(({ x, y }) => [x, y]);

const GRID = [
  [0, 0],
  [2560, 0],
  [0, 2160],
  [2560, 2160]
];

test.each([
  [
    'rounded to 0.1 µm',
    [
      [-10, 5],
      [405.9, 5],
      [-10, 356.1],
      [406.1, 356.1]
    ]
  ],
  [
    'overlapping by a tenth',
    [
      [0, 0],
      [374.4, 0],
      [0, 315.9],
      [374.4, 315.9]
    ]
  ]
])('fields that are %s form an exact grid', (_, positions) => {
  expect(corners(positions)).toEqual(GRID);
});

test('gaps are kept', () => {
  expect(
    corners([
      [0, 0],
      [650, 32.5]
    ])
  ).toEqual([
    [0, 0],
    [4000, 200]
  ]);
});

test('no two fields ever overlap, and the image starts at the first (#243)', () => {
  const position = fc.integer({ min: -12, max: 12 }).map((step) => step * 70);
  const property = fc.property(
    fc.array(fc.tuple(position, position), { minLength: 1, maxLength: 12 }),
    (positions) => {
      const placed = corners(positions);
      const overlaps = placed.flatMap((a, i) =>
        placed
          .slice(i + 1)
          .filter((b) => Math.abs(a[0] - b[0]) < 2560 && Math.abs(a[1] - b[1]) < 2160)
      );
      expect(overlaps).toEqual([]);
      expect([0, 1].map((axis) => Math.min(...placed.map((corner) => corner[axis])))).toEqual([
        0, 0
      ]);
    }
  );
  fc.assert(property, { seed: 6, numRuns: 1000 });
});
