import { expect, test } from 'vitest';
import { arrangeMeasurements, scaleBar } from './format';

test.each([
  [1, 0.325, 20 / 0.325, '20 µm'],
  [32, 0.1, 64, '200 nm'],
  [0.01, 0.5, 100, '5 mm'],
  [2, undefined, 100, '50 px']
])(
  'at zoom %d and %d µm a pixel, the scale bar is true to its text',
  (zoom, micrometres, width, text) => {
    expect(scaleBar(zoom, micrometres, 120)).toEqual({ width: expect.closeTo(width, 9), text });
  }
);

test('intensities form a grid, whatever their channels are called', () => {
  const measurements = [
    { name: 'area', value: 12.3456, unit: 'µm²' },
    { name: 'bbox_min_x', value: 3 },
    { name: 'intensity_mean-α-tubulin', value: 1234.56 },
    { name: 'intensity_max-GFP', value: NaN }
  ];
  expect(arrangeMeasurements(measurements)).toEqual({
    general: [['Area', '12.35 µm²']],
    statistics: ['mean', 'max'],
    intensities: [
      ['α-tubulin', ['1234.6', '']],
      ['GFP', ['', '–']]
    ]
  });
});
