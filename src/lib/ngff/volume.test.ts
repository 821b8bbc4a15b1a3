import fc from 'fast-check';
import { expect, test } from 'vitest';
import { syntheticVolume, valueAt } from '../../../tests/support/volumes';
import { canHold, commonType } from '../imaging/pixel-type';
import { BlockCache } from './block-cache';
import { chunkedVolume } from './chunked-volume';
import { slicedVolume } from './sliced-volume';
import { spanOf } from './slices';
import { FIRST_PLANE, readRegion } from './volume';
import { ChunkAssembler } from './write/chunk-assembler';
import { streamLevels } from './write/stream-levels';

const SIZE = { t: 1, c: 2, z: 3, y: 20, x: 30 };
const AREA = { x: 5, y: 7, width: 4, height: 3 };

test('a region goes to the start of a buffer of any larger length, and the rest is left alone', async () => {
  const volume = syntheticVolume(SIZE);
  const { data: expected } = await readRegion(volume, FIRST_PLANE, AREA);
  for (let spare = 0; spare < 13; spare++) {
    const buffer = new Uint16Array(12 + spare).fill(999);
    const { data } = await readRegion(volume, FIRST_PLANE, AREA, buffer);
    expect(data.buffer).toBe(buffer.buffer);
    expect([...buffer]).toEqual([...expected, ...Array(spare).fill(999)]);
  }
});

test.each([
  [
    FIRST_PLANE,
    AREA,
    new Uint16Array(11),
    'The buffer holds 11 values, but a region of 4 × 3 pixels needs 12.'
  ],
  [
    FIRST_PLANE,
    AREA,
    new Uint8Array(24),
    'The pixels are uint16, so a Uint8Array cannot take them.'
  ],
  [
    FIRST_PLANE,
    { ...AREA, x: 27 },
    undefined,
    'Along x the region runs from 27 to 31, and the image from 0 to 30.'
  ],
  [FIRST_PLANE, { ...AREA, y: 0.5 }, undefined, 'Along y'],
  [{ ...FIRST_PLANE, z: 3 }, AREA, undefined, 'Along z']
])('bad request %# is explained', async (plane, area, buffer, message) => {
  await expect(readRegion(syntheticVolume(SIZE), plane, area, buffer)).rejects.toThrow(message);
});

test('slices take the pixels that their indices name', async () => {
  const slice = fc.record({
    start: fc.option(fc.integer({ min: -12, max: 12 }), { nil: undefined }),
    step: fc.constantFrom(1, 2, 7, -1, -3)
  });
  await fc.assert(
    fc.asyncProperty(slice, slice, async (down, across) => {
      const [y, x] = [spanOf(down, SIZE.y, 'y'), spanOf(across, SIZE.x, 'x')];
      const part = slicedVolume(syntheticVolume(SIZE), { y, x, z: spanOf(-1, SIZE.z, 'z') });
      const { data, width, height } = await readRegion(part, FIRST_PLANE);
      expect([width, height]).toEqual([x.count, y.count]);
      expect([...data]).toEqual(
        Array.from(data, (_, i) =>
          valueAt(
            { t: 0, c: 0, z: 2 },
            x.start + (i % width) * x.step,
            y.start + Math.floor(i / width) * y.step
          )
        )
      );
    }),
    { seed: 3, numRuns: 50 }
  );
});

test('each 3D chunk is decoded once, though a plane of chunks is larger than the cache', async () => {
  const [size, chunk] = [
    { t: 1, c: 1, z: 32, y: 2100, x: 4200 },
    { t: 1, c: 1, z: 16, y: 256, x: 256 }
  ];
  const block = {
    data: new Uint16Array(16 * 256 * 256),
    stride: { t: 0, c: 0, z: 256 * 256, y: 256, x: 1 }
  };
  const cache = new BlockCache();
  const perSlab = Math.ceil(2100 / 256) * Math.ceil(4200 / 256);
  expect(perSlab * block.data.byteLength).toBeGreaterThan(2 * cache.budget);
  const volume = chunkedVolume(
    { name: '', size, chunk, pixelType: 'uint16', decode: async () => block },
    cache
  );
  const sink = { size, chunk: { t: 1, c: 1, z: 1, y: 1024, x: 1024 }, write: async () => {} };
  await streamLevels(volume, [new ChunkAssembler(sink)], 'intensities');
  expect(cache.decoded).toBe(2 * perSlab);
});

test.each([
  [['uint8', 'uint16'], 'uint16'],
  [['uint8', 'int8'], 'int16'],
  [['uint16', 'int16'], 'int32'],
  [['uint16', 'float32'], 'float32'],
  [['uint32', 'float32'], 'float64'],
  [['uint64'], 'uint64']
])('%j share the type %s', (types, common) => {
  expect(commonType(types)).toBe(common);
  expect(types.filter((type) => type !== common).some((type) => canHold(type, common))).toBe(false);
});
