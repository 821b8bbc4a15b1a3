import { expect, test } from 'vitest';
import { forecast } from './forecast';
import { Pace } from './pace';
import { gridOf, toggled, wellsBetween } from './well-grid';

test('the time left follows the pace after the first image', () => {
  const pace = new Pace();
  const readings = [
    [0, 0],
    [1, 30_000],
    [2, 31_000],
    [5, 34_000],
    [5, 34_500],
    [5, 60_000]
  ];
  expect(readings.map(([finished, time]) => pace.secondsLeft(finished, 25, time))).toEqual([
    undefined,
    undefined,
    undefined,
    20,
    19.5,
    19
  ]);
});

test('wells are laid out in plate order, and picked by rectangle, row or column', () => {
  const grid = gridOf(['AA01', 'B10', 'B02', 'C02']);
  expect([grid.rows, grid.columns]).toEqual([
    ['B', 'C', 'AA'],
    [1, 2, 10]
  ]);
  const between = (a, b) =>
    wellsBetween(grid, { row: a[0], column: a[1] }, { row: b[0], column: b[1] });
  expect([between([1, 1], [0, 2]), between([0, -1], [0, -1]), between([-1, 1], [-1, 1])]).toEqual([
    ['B02', 'B10', 'C02'],
    ['B02', 'B10'],
    ['B02', 'C02']
  ]);
  expect([toggled(['a'], ['a', 'b']), toggled(['a', 'b', 'c'], ['a', 'b'])]).toEqual([
    ['a', 'b'],
    ['c']
  ]);
  expect([gridOf(['B3', 'B03']), gridOf(['left']), gridOf([])]).toEqual([
    undefined,
    undefined,
    undefined
  ]);
});

test('work in place, and a projection that replaces its earlier copy, add no images', () => {
  const images = [
    { zarr_url: '/a', origin: null, attributes: {}, types: { is_3D: true } },
    { zarr_url: '/a_mip', origin: '/a', attributes: {}, types: { is_3D: false } },
    { zarr_url: '/b', origin: null, attributes: {}, types: { is_3D: true } }
  ];
  const steps = [
    [{}, { corrected: true }],
    [{}, { corrected: true }],
    [{ is_3D: true }, { is_3D: false }],
    [{}, {}]
  ].map(([input_types, output_types], id) => ({
    id,
    type_filters: {},
    task: { type: 'parallel', input_types, output_types }
  }));
  expect(
    forecast(steps, images, { first: 0, last: 3, attributes: {} }).map((each) => each.images.length)
  ).toEqual([3, 3, 2, 2]);
});
