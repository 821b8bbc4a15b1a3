import { quantile } from './quantile';
import { reachOf, smoothed } from './smooth';
import { perAxis, SPACE_AXES, type PerAxis, type Stack } from './stack';

export interface Spot extends PerAxis {
  /** The difference of the two Gaussians there, in the image's own units. */
  strength: number;
}

/** Marr and Hildreth's ratio, at which the difference is close to a Laplacian. */
const WIDER = 1.6;
/** Of the two curvatures in the plane. A peak that is more drawn out is part of a line or an edge. */
const MOST_ELONGATION = 10;
const NOISE_SAMPLES = 100_000;
const MAD_TO_DEVIATION = 1.4826;

/** The blur that answers most to a spot of this diameter. */
export const sigmaForSpot = (diameter: number, isFlat: boolean): number =>
  diameter / (2 * Math.sqrt((isFlat ? 2 : 3) * WIDER));

/** How far a spot's surroundings matter. */
export const spotMargin = (sigma: PerAxis): PerAxis =>
  perAxis((axis) => reachOf(WIDER * sigma[axis]) + 1);

export function differenceOfGaussians(stack: Stack, sigma: PerAxis): Stack<Float32Array> {
  const fine = smoothed(stack, sigma, Float32Array);
  const { data } = smoothed(
    stack,
    perAxis((axis) => WIDER * sigma[axis]),
    Float32Array
  );
  for (let i = 0; i < data.length; i++) fine.data[i] -= data[i];
  return fine;
}

/** The deviation of the response where there is no spot. Pixels that were never acquired are zero, and do not count. */
export function noiseOf(response: Float32Array, image: Stack['data']): number {
  const samples: number[] = [];
  let strongest = 0;
  for (let i = 0; i < response.length; i++) if (response[i] > strongest) strongest = response[i];
  for (
    let at = 0;
    at < response.length;
    at += Math.max(1, (response.length / NOISE_SAMPLES) * 1.0001)
  ) {
    const i = Math.floor(at);
    if (image[i] !== 0 && Number.isFinite(response[i])) samples.push(Math.abs(response[i]));
  }
  // On a background of true zeros, every sample is part of a spot.
  const isDark = 20 * samples.length < Math.min(response.length, NOISE_SAMPLES);
  return Math.max(
    isDark ? 0 : MAD_TO_DEVIATION * quantile(samples, 0.5),
    1e-3 * strongest,
    1e-5 * quantile(Array.from(image.subarray(0, 99), Math.abs), 0.5)
  );
}

function isSummit(
  { data, width, height, depth }: Stack<Float32Array>,
  x: number,
  y: number,
  z: number
): boolean {
  const own = (z * height + y) * width + x;
  for (let plane = Math.max(0, z - 1); plane <= z + 1 && plane < depth; plane++) {
    for (let row = Math.max(0, y - 1); row <= y + 1 && row < height; row++) {
      for (let column = Math.max(0, x - 1); column <= x + 1 && column < width; column++) {
        const other = (plane * height + row) * width + column;
        if (data[other] > data[own] || (data[other] === data[own] && other < own)) return false;
      }
    }
  }
  return true;
}

/** The summits above `threshold`, placed between pixels by a parabola along each axis. */
export function findSpots(
  response: Stack<Float32Array>,
  threshold: number,
  spacing: PerAxis
): Spot[] {
  const { data, width, height, depth } = response;
  const [size, strides] = [
    { x: width, y: height, z: depth },
    { x: 1, y: width, z: width * height }
  ];
  const spots: Spot[] = [];
  for (let i = 0; i < data.length; i++) {
    if (!(data[i] > threshold)) continue;
    const at = { x: i % width, y: Math.floor(i / width) % height, z: Math.floor(i / strides.z) };
    if (!isSummit(response, at.x, at.y, at.z)) continue;
    const inner = Object.fromEntries(
      SPACE_AXES.map((axis) => [axis, at[axis] > 0 && at[axis] < size[axis] - 1])
    );
    const bend = perAxis((axis) =>
      inner[axis] ? 2 * data[i] - data[i - strides[axis]] - data[i + strides[axis]] : 0
    );
    if (inner.x && inner.y) {
      const twist =
        (data[i + width + 1] + data[i - width - 1] - data[i + width - 1] - data[i - width + 1]) / 4;
      const determinant = (bend.x * bend.y - twist ** 2) / (spacing.x * spacing.y) ** 2;
      const trace = bend.x / spacing.x ** 2 + bend.y / spacing.y ** 2;
      if (trace ** 2 * MOST_ELONGATION >= determinant * (MOST_ELONGATION + 1) ** 2) continue;
    }
    const place = perAxis(
      (axis) =>
        at[axis] +
        (bend[axis] > 0
          ? (data[i + strides[axis]] - data[i - strides[axis]]) / (2 * bend[axis])
          : 0)
    );
    spots.push({ ...place, strength: data[i] });
  }
  return spots;
}
