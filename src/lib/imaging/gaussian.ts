import type { Plane } from './plane';

/** Gaussian blur, cut off at three sigma. Pixels beyond the border repeat the nearest one. */
export function gaussianBlur(image: Plane<Float32Array>, sigma: number): Plane<Float32Array> {
  const { data, width, height } = image;
  const weights = halfKernel(sigma);
  const radius = weights.length - 1;
  const blurred = new Float32Array(data.length);
  const line = new Float64Array(width + 2 * radius);
  for (let y = 0; y < height; y++) {
    const row = y * width;
    for (let x = 0; x < width; x++) line[radius + x] = weights[0] * data[row + x];
    for (let k = 1; k <= radius; k++) {
      const above = Math.max(0, y - k) * width;
      const below = Math.min(height - 1, y + k) * width;
      const weight = weights[k];
      for (let x = 0; x < width; x++) {
        line[radius + x] += weight * (data[above + x] + data[below + x]);
      }
    }
    line.fill(line[radius], 0, radius);
    line.fill(line[radius + width - 1], radius + width);
    for (let x = 0; x < width; x++) {
      const centre = radius + x;
      let sum = weights[0] * line[centre];
      for (let k = 1; k <= radius; k++) sum += weights[k] * (line[centre - k] + line[centre + k]);
      blurred[row + x] = sum;
    }
  }
  return { data: blurred, width, height };
}

/** The weights at distances 0, 1, 2... of a symmetric kernel that sums to one. */
function halfKernel(sigma: number): Float64Array {
  const weights = Float64Array.from({ length: Math.ceil(3 * sigma) + 1 }, (_, distance) =>
    distance === 0 ? 1 : Math.exp(-0.5 * (distance / sigma) ** 2)
  );
  const total = 2 * weights.reduce((sum, weight) => sum + weight) - 1;
  return weights.map((weight) => weight / total);
}
