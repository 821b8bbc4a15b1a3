import { gaussianBlur, wideBlur } from '../gaussian';
import { opening } from '../opening';
import type { Plane } from '../plane';
import { noiseAfterBlur } from './noise';
import type { Patch } from './patch';

export interface Foreground {
  mask: Plane<Uint8Array>;
  /** The smoothed image, less its background. */
  signal: Plane<Float32Array>;
  /** The signal on the edges around each pixel. */
  edgeLevel: Float32Array;
  /** The blur that was applied to the signal, in pixels. */
  sigma: number;
}

// Lengths are in nucleus diameters.
const SMOOTHING = 0.05;
/** Half the side of a square that fits into no nucleus, and hardly into a clump. */
const BACKGROUND_RADIUS = 1.5;
/** Far enough for the middle of a nucleus to see its own edge, but not its neighbours'. */
const EDGE_REACH = 0.25;
/** Slightly below one, so that the flat inside of a large nucleus stays above its own level. */
const OUTLINE_LEVEL = 0.9;
/** In pixels. A narrower Gaussian averages almost nothing. */
const LEAST_SIGMA = 0.7;

/**
 * Marks pixels that are brighter than the edges near them, so that dim and bright nuclei are each
 * outlined on their own slope. They must also exceed the noise `significance` times.
 */
export function findForeground(patch: Patch, diameter: number, significance: number): Foreground {
  const { width, height, acquired } = patch;
  const sigma = Math.max(LEAST_SIGMA, SMOOTHING * diameter);
  const signal = gaussianBlur(patch, sigma);
  const { data } = signal;
  const background = opening(signal, Math.ceil(BACKGROUND_RADIUS * diameter)).data;
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] -= background[pixel];

  const noise = noiseAfterBlur(patch.noise.floor, sigma);
  const edgeLevel = slopeWeightedMean(signal, EDGE_REACH * diameter);
  const mask = new Uint8Array(data.length);
  for (let pixel = 0; pixel < data.length; pixel++) {
    const threshold = Math.max(significance * noise, OUTLINE_LEVEL * edgeLevel[pixel]);
    if (data[pixel] > threshold) mask[pixel] = acquired[pixel];
  }
  return { mask: { data: mask, width, height }, signal, edgeLevel, sigma };
}

function slopeWeightedMean(image: Plane<Float32Array>, sigma: number): Float32Array {
  const { data, width, height } = image;
  const slopes = new Float32Array(data.length);
  const products = new Float32Array(data.length);
  // Relative slopes keep the products within the range of a 32-bit float at any gain.
  let brightest = 0;
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (data[pixel] > brightest) brightest = data[pixel];
  }
  for (let y = 0; y < height; y++) {
    const up = y > 0 ? width : 0;
    const down = y < height - 1 ? width : 0;
    for (let x = 0, pixel = y * width; x < width; x++, pixel++) {
      const dx = data[x < width - 1 ? pixel + 1 : pixel] - data[x > 0 ? pixel - 1 : pixel];
      const dy = data[pixel + down] - data[pixel - up];
      slopes[pixel] = Math.sqrt(dx * dx + dy * dy) / brightest;
      products[pixel] = slopes[pixel] * data[pixel];
    }
  }
  const weights = wideBlur({ data: slopes, width, height }, sigma).data;
  const means = wideBlur({ data: products, width, height }, sigma).data;
  for (let pixel = 0; pixel < data.length; pixel++) {
    means[pixel] = weights[pixel] > 0 ? means[pixel] / weights[pixel] : 0;
  }
  return means;
}
