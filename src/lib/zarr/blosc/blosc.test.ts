import fc from 'fast-check';
import Blosc from 'numcodecs/blosc';
import { expect, test } from 'vitest';
import { decodeBlosc } from './decode';
import { encodeBlosc } from './encode';

const expectSame = (a, b) => expect(Buffer.from(a).equals(b)).toBe(true);

/** Stretches of noise and of repeating patterns, which between them reach every branch of LZ4. */
const contents = fc
  .array(
    fc.tuple(
      fc.uint8Array({ minLength: 1, maxLength: 40 }),
      fc.constantFrom(1, 2, 7, 40, 300, 9000),
      fc.boolean()
    ),
    { minLength: 1 }
  )
  .map((stretches) => {
    let state = 1;
    const noise = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 24;
    const parts = stretches.map(([pattern, repeats, isNoise]) =>
      new Uint8Array(pattern.length * repeats).map((_, i) =>
        isNoise ? noise() : pattern[i % pattern.length]
      )
    );
    return new Uint8Array(Buffer.concat(parts));
  });

test('what numcodecs encodes, with any setting, decodes to the same bytes', async () => {
  const settings = fc.record({
    cname: fc.constantFrom('lz4', 'lz4', 'lz4hc', 'zstd', 'zlib', 'blosclz'),
    clevel: fc.constantFrom(0, 1, 5),
    shuffle: fc.constantFrom(0, 1, 1, 2),
    blocksize: fc.constantFrom(0, 300, 4096)
  });
  const property = fc.asyncProperty(contents, settings, async (bytes, config) => {
    expectSame(await decodeBlosc(await Blosc.fromConfig(config).encode(bytes)), bytes);
  });
  await fc.assert(property, { seed: 8, numRuns: 400 });
});

test('what we encode, for any item size, decodes to the same bytes here and in numcodecs', async () => {
  const property = fc.asyncProperty(
    contents,
    fc.constantFrom(1, 2, 4, 8),
    async (whole, itemSize) => {
      const bytes = whole.subarray(whole.length % itemSize);
      const encoded = encodeBlosc(bytes, itemSize);
      expect(encoded.length).toBeLessThanOrEqual(bytes.length + 16);
      expectSame(await decodeBlosc(encoded), bytes);
      expectSame(await Blosc.fromConfig({}).decode(encoded), bytes);
    }
  );
  await fc.assert(property, { seed: 9, numRuns: 400 });
});

test('damaged input is refused or keeps its size, and never spoils the next chunk', async () => {
  const pixels = new Uint8Array(
    Uint16Array.from({ length: 3000 }, (_, i) => (i % 97) * (i % 7) + (i >> 6)).buffer
  );
  const originals = [
    encodeBlosc(pixels, 2),
    await Blosc.fromConfig({ cname: 'zstd' }).encode(pixels)
  ];
  let refusals = 0;
  const damage = fc.array(fc.tuple(fc.oneof(fc.nat(40), fc.nat(4000)), fc.nat(255)), {
    minLength: 1,
    maxLength: 4
  });
  const property = fc.asyncProperty(
    fc.constantFrom(...originals),
    damage,
    async (original, changes) => {
      const bytes = original.slice();
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      const result = await decodeBlosc(bytes).catch((error) => error);
      if (result instanceof Uint8Array)
        expect(result.length).toBe(new DataView(bytes.buffer).getUint32(4, true));
      else expect(result.message).toBe('The Blosc data is damaged or cut short.');
      refusals += result instanceof Error;
      expectSame(await decodeBlosc(original), pixels);
    }
  );
  await fc.assert(property, { seed: 10, numRuns: 2000 });
  expect(refusals).toBeGreaterThan(500);
});
