import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { listFiles } from '$lib/disk/listing';
import { ResumableStaging } from '$lib/disk/resumable';
import { scratch } from '../../../../tests/support/platework';
import { memoryStore, syntheticVolume } from '../../../../tests/support/volumes';
import { halveRepeatedly } from '../../imaging/downsample';
import { DIMENSIONS } from '../axes';
import { volumeOfLevel } from '../chunked-volume';
import { Image } from '../image';
import { slicedVolume } from '../sliced-volume';
import { ANY_BLOCK, FIRST_PLANE, planesBetween, readRegion } from '../volume';
import { PyramidWriter } from './pyramid-writer';
import { shapeOfLevel } from './storage';

const upTo = (max) => fc.integer({ min: 1, max });
const shape = (planes, least, most) =>
  fc.record({
    t: upTo(planes),
    c: upTo(planes),
    z: upTo(planes),
    y: fc.integer({ min: least, max: most }),
    x: fc.integer({ min: least, max: most })
  });

const layoutOf = (size, more) => ({
  format: 3,
  dimensions: DIMENSIONS,
  size,
  pixelSize: ANY_BLOCK,
  calibrated: true,
  ...more
});

const storages = fc
  .record({
    chunks: fc.array(shape(3, 5, 40), { minLength: 1, maxLength: 3 }),
    perShard: fc.option(shape(2, 1, 3)),
    compression: fc.constantFrom('lz4', 'zstd')
  })
  .map(({ perShard, ...storage }) => ({
    ...storage,
    shards: perShard
      ? storage.chunks.map((chunk) =>
          Object.fromEntries(DIMENSIONS.map((axis) => [axis, chunk[axis] * perShard[axis]]))
        )
      : []
  }));

async function write(store, layout, volume, content = 'intensities') {
  const writer = new PyramidWriter(store, layout, content);
  await writer.write(volume);
  await writer.finish('test', {});
}

async function expectLevelsOf(volume, store, isLabel) {
  const image = await Image.open(store);
  for (const plane of planesBetween(FIRST_PLANE, volume.size)) {
    let expected = await readRegion(volume, plane);
    for (const index of image.multiscale.levels.keys()) {
      if (index > 0) expected = halveRepeatedly(expected, 1, isLabel);
      const { data, width } = await readRegion(volumeOfLevel(await image.level(index)), plane);
      expect(width).toBe(expected.width);
      expect(Buffer.from(data.buffer).equals(Buffer.from(expected.data.buffer))).toBe(true);
    }
  }
}

test('every level is the whole plane halved, whatever the chunks, shards and codec', async () => {
  const types = fc.constantFrom('uint8', 'int16', 'uint32', 'float32');
  await fc.assert(
    fc.asyncProperty(
      shape(3, 1, 70),
      storages,
      upTo(5),
      types,
      fc.boolean(),
      async (size, storage, levelCount, type, isLabel) => {
        const [store, volume] = [memoryStore(), syntheticVolume(size, type)];
        await write(
          store,
          layoutOf(size, { storage, levelCount }),
          volume,
          isLabel ? 'labels' : 'intensities'
        );
        expect(volume.painted).toBe(size.t * size.c * size.z * size.y * size.x);
        await expectLevelsOf(volume, store, isLabel);
      }
    ),
    { seed: 7, numRuns: 60 }
  );
});

test.each([
  ['tiles', ANY_BLOCK, {}],
  ['strips', { ...ANY_BLOCK, x: 2115, y: 16 }, { chunks: [{ x: 1001, y: 333 }] }],
  ['deep blocks', { ...ANY_BLOCK, z: 2, x: 256, y: 256 }, { chunkBytes: 2 ** 20 }]
])(
  'an odd-sized image of several tiles has no seams when read in %s',
  async (_, block, storage) => {
    const size = { t: 1, c: 1, z: block.z, y: 2051, x: 2115 };
    const [store, volume] = [memoryStore(), syntheticVolume(size, 'uint16', block)];
    await write(store, layoutOf(size, { storage }), volume);
    await expectLevelsOf(volume, store, false);
  }
);

test('time points can be written in batches, in any order', async () => {
  const size = { t: 7, c: 2, z: 1, y: 20, x: 30 };
  const [store, volume] = [memoryStore(), syntheticVolume(size)];
  const storage = { chunks: [{ t: 2, x: 16 }], shards: [{ t: 4, x: 32 }] };
  const writer = new PyramidWriter(
    store,
    layoutOf(size, { storage, levelCount: 2 }),
    'intensities'
  );
  const batch = (start, count) => slicedVolume(volume, { t: { start, count, step: 1 } });
  for (const [start, count] of [
    [3, 3],
    [0, 3],
    [6, 1]
  ])
    await writer.write(batch(start, count), { t: start });
  await expect(writer.write(batch(0, 2), { t: 6 })).rejects.toThrow(
    'does not fit the image along t'
  );
  await writer.finish('test', {});
  await expectLevelsOf(volume, store, false);
});

test('a memory target grows chunks along x, then y, z and c', () => {
  const chunks = [4096, 2048, 1024, 512, 256].map((edge, level) => {
    const { chunk } = shapeOfLevel({ t: 1, c: 8, z: 64, y: edge, x: edge }, level, 2, 2, {
      chunkBytes: 16 * 2 ** 20
    });
    return [chunk.c, chunk.z, chunk.y, chunk.x];
  });
  expect(chunks).toEqual([
    [1, 1, 2048, 4096],
    [1, 2, 2048, 2048],
    [1, 8, 1024, 1024],
    [1, 32, 512, 512],
    [2, 64, 256, 256]
  ]);
});

test.each([
  [2, { shards: [{ x: 2048 }] }, 'Shards need NGFF 0.5'],
  [3, { shards: [{ x: 1500 }] }, 'a shard of 1500 is not a whole number of chunks of 1024'],
  [3, { shards: [{ x: 40_000, y: 40_000 }] }, 'Choose smaller shards'],
  [3, { chunks: [{ x: 40_000, y: 40_000 }] }, 'Choose smaller chunks']
])('Zarr %i with %j is refused', (format, storage, message) => {
  expect(() => shapeOfLevel({ ...ANY_BLOCK, x: 40_000, y: 40_000 }, 0, 2, format, storage)).toThrow(
    message
  );
});

const contentsOf = async (folder) =>
  (await listFiles(folder)).map(({ path }) => [path, readFileSync(join(folder, path), 'base64')]);

/** A store whose disk is full after `room` files. The file that meets the limit is cut short. */
const filling = (store, disk) => ({
  ...store,
  child: (path) => filling(store.child(path), disk),
  async set(key, bytes) {
    if (disk.room-- > 0) return store.set(key, bytes);
    const file = join(store.location, key);
    await store.set(key, bytes).then(() => truncateSync(file, bytes.length >> 1));
    throw new Error('The disk is full.');
  }
});

test('after any interruption, and damage to what it left, resuming gives the same files', async () => {
  const parent = scratch(onTestFinished);
  let run = 0;
  await fc.assert(
    fc.asyncProperty(
      shape(2, 30, 60),
      storages,
      fc.integer({ min: 4, max: 60 }),
      fc.array(fc.nat(), { maxLength: 2 }),
      async (size, storage, room, spoilt) => {
        const [layout, volume] = [
          layoutOf(size, { storage, levelCount: 3 }),
          syntheticVolume(size)
        ];
        const staging = (target) => new ResumableStaging(parent, `${run} ${target}`, 'recipe');
        run++;
        const undisturbed = staging('a');
        await write(undisturbed.store(), layout, volume);

        const first = staging('b');
        await write(filling(first.store(), { room }), layout, volume).catch(({ message }) =>
          expect(message).toBe('The disk is full.')
        );
        const files = await listFiles(first.folder);
        for (const { path, size } of spoilt.map((index) => files[index % files.length]))
          writeFileSync(join(first.folder, path), Buffer.alloc(size));
        const second = staging('b');
        await write(second.store(), layout, volume);
        expect(await contentsOf(second.folder)).toEqual(await contentsOf(undisturbed.folder));
        expect(second.seal).toBe(undisturbed.seal);
      }
    ),
    { seed: 11, numRuns: 25 }
  );
});

test('resuming reads only the part of the source that is not yet written, even inside a plane', async () => {
  const [parent, size] = [scratch(onTestFinished), { t: 1, c: 1, z: 1, y: 1024, x: 6144 }];
  const staging = (recipe = 'one') => new ResumableStaging(parent, 'target', recipe);
  // The metadata of six levels, then two tiles of two chunks and one coarser chunk each.
  const interrupt = () =>
    expect(
      write(filling(staging().store(), { room: 6 + 6 }), layoutOf(size), syntheticVolume(size))
    ).rejects.toThrow('full');
  await interrupt();
  const [volume, resumed] = [syntheticVolume(size), staging()];
  await write(resumed.store(), layoutOf(size), volume);
  expect(volume.painted).toBe(2048 * 1024);
  await expectLevelsOf(volume, resumed.store(), false);

  expect(staging('another').resumed).toBe(0);
  expect(() => resumed.requireWhole()).toThrow('Another job is writing target');
});
