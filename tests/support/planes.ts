import fc from 'fast-check';
import type { Plane } from '../../src/lib/imaging/plane';

/** Settings that make a property test quick and repeatable. */
export const seeded = { seed: 20, numRuns: 100 };

export function draw(
  width: number,
  height: number,
  value: (x: number, y: number) => number
): Plane<Float32Array> {
  const data = new Float32Array(width * height).map((_, pixel) =>
    value(pixel % width, Math.floor(pixel / width))
  );
  return { data, width, height };
}

/** Planes of up to 12 x 12 whole numbers from 0 to `max`. */
export function smallPlanes(max: number): fc.Arbitrary<Plane<Float32Array>> {
  const side = fc.integer({ min: 1, max: 12 });
  const values = fc.array(fc.nat(max), { minLength: 144, maxLength: 144 });
  return fc
    .tuple(side, side, values)
    .map(([width, height, all]) => draw(width, height, (x, y) => all[y * 12 + x]));
}

/** A repeatable stream of unit normal noise. */
export function normalNoise(seed = 1): () => number {
  let state = seed;
  const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
