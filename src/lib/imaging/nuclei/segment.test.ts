import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { draw, normalNoise, seeded, smallPlanes } from '../../../../tests/support/planes';
import { segmentNuclei } from './segment';

const disc = (x, y, diameter = 24, brightness = 400) => ({ x, y, diameter, brightness });
const covers = (nucleus, x, y) =>
  (x - nucleus.x) ** 2 + (y - nucleus.y) ** 2 < nucleus.diameter ** 2 / 4;
const idAt = ({ labels }, { x, y }) => labels.data[y * labels.width + x];
const three = [disc(150, 40), disc(50, 90), disc(120, 150)];

/** Discs as a camera with an offset and shot noise would record them. */
function photograph(width, height, discs, light?) {
  const normal = normalNoise();
  return draw(width, height, (x, y) => {
    const photons =
      (light?.(x, y) ?? 50) + (discs.find((nucleus) => covers(nucleus, x, y))?.brightness ?? 0);
    return Math.round(100 + photons + Math.sqrt(photons) * normal());
  });
}

describe('nuclei', () => {
  test.each([10, 24, 60, 130])('of %d pixels are measured and outlined', (diameter) => {
    const discs = [disc(diameter, diameter, diameter), disc(3 * diameter, 2 * diameter, diameter)];
    const result = segmentNuclei(photograph(5 * diameter, 4 * diameter, discs));
    expect(result.count).toBe(2);
    expect(result.diameter / diameter).toBeCloseTo(1, 0.7);
    const truth = draw(
      5 * diameter,
      4 * diameter,
      (x, y) => discs.findIndex((nucleus) => covers(nucleus, x, y)) + 1
    );
    const wrong = truth.data.filter((id, pixel) => id !== result.labels.data[pixel]);
    expect(wrong.length / truth.data.filter(Boolean).length).toBeLessThan(0.1);
  });

  test('are found when few lie in a large image, once each even where tiles meet', () => {
    const discs = [disc(200, 100), disc(750, 300), disc(755, 400), disc(1400, 500)];
    const result = segmentNuclei(photograph(1500, 600, discs));
    expect(result.count).toBe(4);
    expect(discs.map((nucleus) => idAt(result, nucleus))).toEqual([1, 2, 3, 4]);
  });

  test('are found on a noise-free black background', () => {
    const image = draw(200, 200, (x, y) => Number(three.some((nucleus) => covers(nucleus, x, y))));
    expect(segmentNuclei(image).count).toBe(3);
  });

  test('keep a dark nucleolus inside them', () => {
    const nucleolus = disc(50, 90, 8, 0);
    const result = segmentNuclei(photograph(200, 200, [nucleolus, ...three]));
    expect([result.count, idAt(result, nucleolus)]).toEqual([3, 2]);
  });

  test.each([0, NaN, Infinity])('are found beside a gap of %d, which stays unlabelled', (gap) => {
    const { data } = photograph(200, 200, three);
    const result = segmentNuclei(draw(500, 200, (x, y) => (x < 155 ? data[y * 200 + x] : gap)));
    expect(result.count).toBe(3);
    expect(result.labels.data.some((id, pixel) => id > 0 && pixel % 500 >= 155)).toBe(false);
  });

  test.each([
    [Uint8Array, 0.25, 0],
    [Int8Array, 0.25, -120],
    [Uint16Array, 50, 1000],
    [Int16Array, 1, -5000],
    [Uint32Array, 1e6, 0],
    [Int32Array, 1e3, -1e6],
    [Float32Array, 1e-20, 0],
    [Float64Array, 1e20, -1e22]
  ])('are found in %o at gain %d and offset %d', (Type, gain, offset) => {
    const image = photograph(200, 200, three);
    const data = new Type(image.data.map((value) => value * gain + offset));
    const result = segmentNuclei({ ...image, data });
    expect([result.count, ...three.map((nucleus) => idAt(result, nucleus))]).toEqual([3, 1, 2, 3]);
  });
});

describe('nothing is found in', () => {
  const vignette = (x, y) => 2000 * Math.exp(-(((x % 400) - 200) ** 2 + (y - 200) ** 2) / 250 ** 2);
  const uneven = photograph(800, 400, [], vignette);
  const edit = (change) => draw(800, 400, (x, y) => change(uneven.data[y * 800 + x], x, y));
  test.each([
    ['a black image', draw(100, 100, () => 0)],
    ['a constant image', draw(100, 100, () => 0.1)],
    ['an image of NaN', draw(100, 100, () => NaN)],
    ['one pixel', draw(1, 1, () => 7)],
    ['no pixels', draw(0, 0, () => 0)],
    ['one row', photograph(300, 1, [])],
    ['one column', photograph(1, 300, [])],
    ['camera noise', photograph(500, 500, [])],
    ['vignetted fields', uneven],
    ['hot pixels', edit((value, x, y) => (x % 97 === 0 && y % 89 === 0 ? 60000 : value))],
    ['a padded well', edit((value, x, y) => (x > 250 && y > 150 ? 0 : value))]
  ])('%s', (_, image) => {
    const counts = [undefined, 10, 30].map((diameter) => segmentNuclei(image, { diameter }).count);
    expect(counts).toEqual([0, 0, 0]);
  });
});

describe('options', () => {
  const counts = (extra, name, values) => {
    const image = photograph(200, 200, [...three, ...extra]);
    return values.map((value) => segmentNuclei(image, { diameter: 24, [name]: value }).count);
  };

  test('sensitivity admits dimmer nuclei', () => {
    const dim = [disc(40, 30, 24, 45), disc(40, 160, 24, 160)];
    expect(counts(dim, 'sensitivity', [0, 0.5, 1])).toEqual([3, 4, 5]);
  });

  test('splitting parts nuclei that overlap more', () => {
    const pairs = [disc(30, 30), disc(44, 30), disc(30, 160), disc(50, 160)];
    expect(counts(pairs, 'splitting', [0, 0.5, 1])).toEqual([5, 6, 7]);
  });

  test('minArea drops small objects', () => {
    expect(counts([disc(40, 30, 6)], 'minArea', [0, undefined, 1000])).toEqual([4, 3, 0]);
  });

  test.each([
    { diameter: 0 },
    { diameter: NaN },
    { sensitivity: 2 },
    { splitting: -1 },
    { minArea: -1 }
  ])('%o is refused', (options) => {
    expect(() =>
      segmentNuclei(
        draw(1, 1, () => 0),
        options
      )
    ).toThrow(RangeError);
  });
});

test('ids are consecutive in raster order, and the input is left alone', () => {
  const diameters = fc.constantFrom(undefined, 0.5, 8, 40, 1e6);
  fc.assert(
    fc.property(smallPlanes(3), diameters, ({ data, width, height }, diameter) => {
      const enlarge = () =>
        draw(7 * width, 7 * height, (x, y) => data[Math.floor(y / 7) * width + Math.floor(x / 7)]);
      const image = enlarge();
      const { labels, count } = segmentNuclei(image, { diameter });
      const ids = [...new Set(labels.data)].filter(Boolean);
      expect(ids).toEqual(Array.from({ length: count }, (_, index) => index + 1));
      expect(image).toEqual(enlarge());
    }),
    seeded
  );
});
