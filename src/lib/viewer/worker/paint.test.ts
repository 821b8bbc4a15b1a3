import { expect, test } from 'vitest';
import { paintChannels, paintLabels } from './paint';

test('channels add up in their own colours, between their levels', () => {
  const layer = (color, ...values) => ({
    view: { color, window: { start: 100, end: 200 } },
    values: Float64Array.from(values)
  });
  const rgba = paintChannels(3, [layer('FF8000', 50, 125, 900), layer('FF00FF', NaN, 100, 120)]);
  expect([...rgba]).toEqual([0, 0, 0, 255, 64, 32, 0, 255, 255, 128, 51, 255]);
});

test("an object that runs past the tile's edge gets no outline there", () => {
  const ids = Float64Array.from({ length: 6 * 3 }, (_, i) => (i % 6 < 4 ? 7 : 0));
  const rgba = new Uint8ClampedArray(4 * 4);
  paintLabels(rgba, 4, ids, 1, { style: 'outline', opacity: 1 });
  expect([0, 1, 2, 3].map((x) => rgba[4 * x] > 0)).toEqual([false, false, true, false]);
});
