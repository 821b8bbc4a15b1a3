import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memoryStore } from '../../../tests/support/volumes';
import { diskStore } from '$lib/disk/disk-store';
import { shared, sharedIsMissing } from '../../../tests/support/shared';
import { Image } from './image';
import { PyramidWriter } from './write/pyramid-writer';

const formats = fc.constantFrom(2, 3);

test('an image reads back as it was written, across the edges of chunks', async () => {
  const types = fc.constantFrom(Uint8Array, Int16Array, Uint32Array, Float32Array);
  const lengths = fc.constantFrom(1, 7, 257, 1025);
  const property = fc.asyncProperty(
    formats,
    types,
    lengths,
    lengths,
    async (format, Type, width, height) => {
      const store = memoryStore();
      const size = { t: 1, c: 2, z: 1, y: height, x: width };
      const pixelSize = { t: 1, c: 1, z: 1, y: 0.3, x: 0.1 };
      const writer = new PyramidWriter(
        store,
        { format, dimensions: ['c', 'y', 'x'], size, pixelSize, calibrated: true },
        'intensities'
      );
      const data = new Type(width * height).map((_, i) => i * 7919);
      await writer.writePlane({ c: 1 }, { data, width, height });
      await writer.finish('test', {});

      const image = await Image.open(store);
      expect([image.finest.size, image.finest.pixelSize]).toEqual([size, pixelSize]);
      const read = await image.finest.readPlane({ c: 1 });
      expect(Buffer.from(read.data.buffer).equals(Buffer.from(data.buffer))).toBe(true);
      const coarsest = await image.level(image.multiscale.levels.length - 1);
      expect(Math.max(coarsest.size.x, coarsest.size.y)).toBeLessThanOrEqual(256);
    }
  );
  await fc.assert(property, { seed: 4, numRuns: 25 });
});

test.each([
  ['cut short', (bytes) => bytes.slice(0, -9)],
  ['emptied', () => new Uint8Array()],
  ['overwritten', (bytes) => bytes.fill(255, 20)]
])('a chunk that was %s is an error, and not black pixels', async (_, damage) => {
  const files = new Map();
  const store = memoryStore(files, 'a.zarr');
  const size = { t: 1, c: 1, z: 1, y: 64, x: 64 };
  const layout = { format: 2, dimensions: ['y', 'x'], size, pixelSize: size, calibrated: false };
  const writer = new PyramidWriter(store, layout, 'intensities');
  await writer.writePlane({}, { data: new Uint16Array(64 * 64).fill(7), width: 64, height: 64 });
  await writer.finish('test', {});
  files.set('a.zarr/0/0/0', damage(files.get('a.zarr/0/0/0')));
  await expect((await Image.open(store)).finest.readPlane()).rejects.toThrow(
    'a.zarr/0 has a damaged chunk'
  );
});

describe.skipIf(sharedIsMissing)('files of other tools', () => {
  test.each([
    ['hcs-stitching/my_image', { t: 1, c: 1, z: 2, y: 540, x: 1280 }, []],
    ['ez_zarr/tubhiswt4D_sub.zarr', { t: 3, c: 1, z: 2, y: 512, x: 512 }, ['embryo']],
    ['ez_zarr/6001240_labels_v0.5.zarr', { t: 1, c: 2, z: 236, y: 68, x: 67 }, ['0']]
  ])('%s opens', async (path, size, labels) => {
    const image = await Image.open(diskStore(shared('data/ngff', path)));
    expect([image.finest.size, await image.labelNames()]).toEqual([size, labels]);
  });
});
