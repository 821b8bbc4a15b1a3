import { expect, test } from 'vitest';
import { taskOutput } from '$lib/contract/task-protocol';
import { imageChanges } from './image-updates';

const a = {
  zarr_url: '/d/a',
  origin: '/d/x',
  attributes: { well: 'A01', round: 1 },
  types: { is_3D: true }
};
const b = { zarr_url: '/d/b', origin: null, attributes: { well: 'B01' }, types: {} };

const changes = (...outputs) =>
  imageChanges(
    outputs.map((output) => taskOutput.parse(output)),
    { images: [a, b], selected: [a], zarrDir: '/d', outputTypes: { seen: true } }
  );
const updating = (...image_list_updates) => ({ image_list_updates });

test('a known image starts from itself; null deletes, and output types come last', () => {
  expect(
    changes(updating({ zarr_url: '/d/a/', attributes: { round: null }, types: { seen: false } }))
      .updated
  ).toEqual([{ ...a, attributes: { well: 'A01' }, types: { is_3D: true, seen: true } }]);
});

test('an image with another origin starts from that, or from nothing', () => {
  expect(
    changes(updating({ zarr_url: '/d/a', origin: '/d/b' }, { zarr_url: '/d/c', origin: '/gone' }))
      .updated
  ).toEqual([
    { zarr_url: '/d/a', origin: '/d/b', attributes: b.attributes, types: { seen: true } },
    { zarr_url: '/d/c', origin: '/gone', attributes: {}, types: { seen: true } }
  ]);
});

test('silence updates the selected images, but only if a unit succeeded', () => {
  expect(changes({}).updated).toEqual([{ ...a, types: { is_3D: true, seen: true } }]);
  expect(changes().updated).toEqual([]);
  expect(changes({ image_list_removals: ['/d/b'] })).toEqual({ updated: [], removed: ['/d/b'] });
});

test('identical reports merge', () => {
  expect(
    changes(updating({ zarr_url: '/d/c' }), updating({ zarr_url: '/d/c' })).updated
  ).toHaveLength(1);
});

test.each([
  [updating({ zarr_url: '/d/c' }, { zarr_url: '/d/c', types: { x: true } }), 'conflicting reports'],
  [{ ...updating({ zarr_url: '/d/a' }), image_list_removals: ['/d/a'] }, 'conflicting reports'],
  [updating({ zarr_url: '/d' }), 'not inside'],
  [updating({ zarr_url: '/d2/c' }), 'not inside'],
  [{ image_list_removals: ['/d/c'] }, 'does not list']
])('%j is refused', (output, message) => {
  expect(() => changes(output)).toThrow(message);
});
