import type { Plane, Rectangle } from '../plane';
import { quantile } from '../quantile';

/** Standard deviations of pixel noise. */
export interface Noise {
  /** In the quieter parts of the image. */
  floor: number;
  /** Around a pixel, and never below the floor. Shot noise follows the illumination. */
  near: (x: number, y: number) => number;
}

const BLOCK = 24;
/** Pixels this far apart have independent noise even after an interpolation. */
const LAG = 3;
/** The median of |a - b - c + d| for four independent samples of unit normal noise. */
const UNIT_MEDIAN = 1.349;
const FLOAT_ERROR = 2 ** -23;

/**
 * Measures the noise of `binned`, which shows `area` of `source`, from second differences. They
 * ignore slopes, but among crowded nuclei binning leaves no room between the edges. Averaging
 * cannot add noise, so the same measure on the source is an upper bound.
 */
export function estimateNoise(
  binned: Plane,
  source: Plane,
  area: Rectangle,
  binning: number
): Noise {
  const { width, height } = binned;
  const bounds = binning > 1 ? blockLevels(source, area, BLOCK * binning) : [];
  const levels = blockLevels(binned, { x: 0, y: 0, width, height }, BLOCK).map((level, block) =>
    bounds[block] > 0 ? Math.min(level, bounds[block]) : level
  );
  const floor = measuredQuantile(levels, 0.25);
  const columns = Math.ceil(width / BLOCK);
  const local = levels.map((_, block) => {
    const column = block % columns;
    const around: number[] = [];
    for (let row = block - column - columns; row <= block - column + columns; row += columns) {
      for (let x = Math.max(0, column - 1); x <= column + 1 && x < columns; x++) {
        if (row >= 0 && row < levels.length) around.push(levels[row + x]);
      }
    }
    return Math.max(floor, measuredQuantile(around, 0.5));
  });
  return { floor, near: (x, y) => local[Math.floor(y / BLOCK) * columns + Math.floor(x / BLOCK)] };
}

/** Flat blocks are saturated or blank, and say nothing about the camera. */
function measuredQuantile(levels: number[], fraction: number): number {
  return quantile(
    levels.filter((level) => level > 0),
    fraction
  );
}

/** The noise in blocks that start `spacing` apart, or 0 where there is nothing to measure. */
function blockLevels({ data, width, height }: Plane, area: Rectangle, spacing: number): number[] {
  const sums = new Float64Array(BLOCK * BLOCK);
  const differences = new Float32Array(BLOCK * BLOCK);
  const levels: number[] = [];
  for (let top = area.y; top < area.y + area.height; top += spacing) {
    for (let left = area.x; left < area.x + area.width; left += spacing) {
      let count = 0;
      for (let y = top; y < Math.min(top + BLOCK, height - LAG); y += 2) {
        for (let x = left; x < Math.min(left + BLOCK, width - LAG); x += 2) {
          const upper = y * width + x;
          const lower = upper + LAG * width;
          const diagonal = data[upper] + data[lower + LAG];
          const antidiagonal = data[upper + LAG] + data[lower];
          sums[count] = diagonal + antidiagonal;
          differences[count] = Math.abs(diagonal - antidiagonal);
          if (Number.isFinite(sums[count])) count++;
        }
      }
      levels.push(count > 0 ? darkNoise(sums, differences, count) : 0);
    }
  }
  return levels;
}

/**
 * Uses the darker samples only, which lie between the nuclei even in a crowd. That adds no bias,
 * because the sum and the difference of normal noise are independent.
 */
function darkNoise(sums: Float64Array, differences: Float32Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += sums[i];
  let dark = 0;
  let greyLevel = Infinity;
  for (let i = 0; i < count; i++) {
    const isRealStep = differences[i] > FLOAT_ERROR * Math.abs(sums[i]);
    if (isRealStep) greyLevel = Math.min(greyLevel, differences[i]);
    if (sums[i] * count <= total) differences[dark++] = differences[i];
  }
  if (dark === 0 || greyLevel === Infinity) return 0;
  const median = differences.subarray(0, dark).sort()[dark >> 1];
  // Noise below one grey level can have a median of zero, so rounding error sets a floor.
  return Math.max(median / UNIT_MEDIAN, greyLevel / Math.sqrt(12));
}

/** What remains of independent pixel noise after a Gaussian blur. */
export function noiseAfterBlur(noise: number, sigma: number): number {
  return noise / (2 * Math.sqrt(Math.PI) * sigma);
}
