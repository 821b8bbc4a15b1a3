import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileKernel, KERNEL_FOLDERS, kernelFile } from '../../../cli/compile-kernel.js';
import { halveByMean } from '../downsample';
import { correctRow } from '../illumination';
import { Projection } from '../projection';

test.each(KERNEL_FOLDERS)('the kernel of %s is that of its source', async (folder) => {
  expect(readFileSync(kernelFile(folder), 'utf8')).toBe(await compileKernel(folder));
});

/** 32-bit pixels take the plain loops. */
function expectSameAsPlain(work) {
  const sizes = fc.tuple(
    fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constantFrom(16_384, 16_385, 9001)),
    fc.integer({ min: 1, max: 7 })
  );
  const property = fc.property(
    sizes,
    fc.uint16Array({ minLength: 1, maxLength: 61 }),
    ([width, height], some) => {
      const values = Array.from({ length: width * height }, (_, i) => some[i % some.length]);
      const [quick, plain] = [Uint16Array, Uint32Array].map((Type) =>
        work({ data: Type.from(values), width, height }).join()
      );
      expect(quick).toBe(plain);
    }
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
}

test('halving', () => expectSameAsPlain((plane) => halveByMean(plane).data));

test.each(['maximum', 'minimum'])('the %s', (method) =>
  expectSameAsPlain(({ data }) => {
    const result = data.slice();
    const projection = new Projection(method, result);
    for (const values of [data, data.toReversed()]) projection.add(values);
    return result;
  })
);

test.each([0, 110, 40_000])('correcting with a background of %d', (offset) =>
  expectSameAsPlain(({ data }) => {
    const flat = Float64Array.from(data, (_, i) => [1, 0.1, 1 / 3, 1e-12, 0.99999][i % 5]);
    return [correctRow(data, 1, 0, data.length - 1, { flat, offset, highest: 65535 }), data];
  })
);
