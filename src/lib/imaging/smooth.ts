import type { Pixels } from './plane';
import type { PerAxis, Stack } from './stack';

type Floats = Float32Array | Float64Array;

/** How far a Gaussian is taken, as in SciPy. */
export const reachOf = (sigma: number): number => Math.floor(4 * sigma + 0.5);

/** The weights at distances 0, 1, 2… of a symmetric kernel that sums to one. */
export function halfKernel(sigma: number, radius: number = reachOf(sigma)): Float64Array {
  const weights = Float64Array.from({ length: radius + 1 }, (_, distance) =>
    distance === 0 ? 1 : Math.exp(-0.5 * (distance / sigma) ** 2)
  );
  const total = 2 * weights.reduce((sum, weight) => sum + weight) - 1;
  return weights.map((weight) => weight / total);
}

/** Sets `line` from `offset` on to the weighted sum of the rows around one. `rowAt` gives where each starts. */
function blendRows(
  data: Floats,
  rowAt: (distance: number) => number,
  weights: Float64Array,
  width: number,
  line: Floats,
  offset: number
): void {
  const [own, middle] = [rowAt(0), weights[0]];
  for (let x = 0; x < width; x++) line[offset + x] = middle * data[own + x];
  for (let k = 1; k < weights.length; k++) {
    const before = rowAt(-k);
    const after = rowAt(k);
    const weight = weights[k];
    for (let x = 0; x < width; x++)
      line[offset + x] += weight * (data[before + x] + data[after + x]);
  }
}

const within = (index: number, length: number): number => Math.max(0, Math.min(length - 1, index));

/** Blurs one plane of `data`, which starts at `start`, into the same place of `blurred`. */
export function blurPlane(
  { data, width, height }: Omit<Stack<Floats>, 'depth'>,
  start: number,
  [down, across]: Float64Array[],
  blurred: Floats
): void {
  const radius = across.length - 1;
  const line = new Float64Array(width + 2 * radius);
  for (let y = 0; y < height; y++) {
    blendRows(
      data,
      (distance) => start + within(y + distance, height) * width,
      down,
      width,
      line,
      radius
    );
    line.fill(line[radius], 0, radius);
    line.fill(line[radius + width - 1], radius + width);
    for (let x = 0, out = start + y * width; x < width; x++) {
      const centre = radius + x;
      let sum = across[0] * line[centre];
      for (let k = 1; k <= radius; k++) sum += across[k] * (line[centre - k] + line[centre + k]);
      blurred[out++] = sum;
    }
  }
}

/** A Gaussian blur with `sigma` in pixels along each axis. Pixels beyond the border repeat the nearest one. */
export function smoothed<T extends Floats>(
  stack: Stack<Pixels>,
  sigma: PerAxis,
  Type: new (from: number) => T
): Stack<T> {
  const { width, height, depth } = stack;
  const area = width * height;
  let [data, blurred] = [new Type(area * depth), new Type(area * depth)];
  data.set(stack.data);
  if (depth > 1 && reachOf(sigma.z) > 0) {
    const weights = halfKernel(sigma.z);
    for (let row = 0; row < area; row += width) {
      for (let z = 0; z < depth; z++)
        blendRows(
          data,
          (distance) => within(z + distance, depth) * area + row,
          weights,
          width,
          blurred,
          z * area + row
        );
    }
    [data, blurred] = [blurred, data];
  }
  const kernels = [halfKernel(sigma.y), halfKernel(sigma.x)];
  for (let z = 0; z < depth; z++) blurPlane({ data, width, height }, z * area, kernels, blurred);
  return { data: blurred, width, height, depth };
}
