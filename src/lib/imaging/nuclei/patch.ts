import type { Plane, Rectangle } from '../plane';
import { estimateNoise, type Noise } from './noise';
import { isAcquired, type Source } from './source';

/** A part of the image at reduced scale, cleaned so that filters can run on every pixel. */
export interface Patch extends Plane<Float32Array> {
  /** 0 in gaps, where each pixel holds a copy of a near one that was acquired. */
  acquired: Uint8Array;
  noise: Noise;
}

export function readPatch(source: Source, area: Rectangle, binning: number): Patch {
  const binned = bin(source, area, binning);
  const { data, width, height } = binned;
  const noise = estimateNoise(binned, source, area, binning);
  const acquired = new Uint8Array(data.length);
  let complete = true;
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const known = !Number.isNaN(data[pixel]);
      complete &&= known;
      // A lone missing pixel is bridged, or it would punch a hole that splits its nucleus.
      const bridged =
        !known && x > 0 && x < width - 1 && !Number.isNaN(data[pixel - 1] + data[pixel + 1]);
      if (known || bridged) acquired[pixel] = 1;
    }
  }
  flattenHotPixels(binned);
  if (!complete) fillGaps(binned);
  return { data, width, height, acquired, noise };
}

export function halve({ data, width, height }: Plane<Float32Array>): Plane<Float32Array> {
  return bin({ data, width, height, zeroIsPadding: false }, { x: 0, y: 0, width, height }, 2);
}

/** The mean of the acquired pixels in each block of `area`, or NaN if it has none. */
function bin(source: Source, area: Rectangle, binning: number): Plane<Float32Array> {
  const { data: pixels, zeroIsPadding } = source;
  const width = Math.ceil(area.width / binning);
  const height = Math.ceil(area.height / binning);
  const data = new Float32Array(width * height);
  const line = new Float64Array(area.width);
  const sums = new Float64Array(width);
  const counts = new Uint32Array(width);
  for (let y = 0; y < area.height; y++) {
    // Copying the row keeps the loop below to one array type, which engines run much faster.
    const start = (area.y + y) * source.width + area.x;
    line.set(pixels.subarray(start, start + area.width));
    for (let block = 0, x = 0; block < width; block++) {
      for (const end = Math.min(line.length, x + binning); x < end; x++) {
        if (!isAcquired(line[x], zeroIsPadding)) continue;
        sums[block] += line[x];
        counts[block]++;
      }
    }
    if ((y + 1) % binning !== 0 && y + 1 < area.height) continue;
    const row = Math.floor(y / binning) * width;
    for (let block = 0; block < width; block++) data[row + block] = sums[block] / counts[block];
    sums.fill(0);
    counts.fill(0);
  }
  return { data, width, height };
}

/** Lowers each pixel to the second brightest of its neighbours, so hot pairs go too. */
function flattenHotPixels({ data, width, height }: Plane<Float32Array>): void {
  const original = data.slice();
  for (let y = 0; y < height; y++) {
    const top = Math.max(0, y - 1);
    const bottom = Math.min(height - 1, y + 1);
    for (let x = 0; x < width; x++) {
      const pixel = y * width + x;
      const value = original[pixel];
      const left = Math.max(0, x - 1);
      const right = Math.min(width - 1, x + 1);
      let first = -Infinity;
      let second = -Infinity;
      for (let row = top; row <= bottom && second < value; row++) {
        for (let other = row * width + left; other <= row * width + right; other++) {
          const neighbour = original[other];
          if (other === pixel || !(neighbour > second)) continue;
          second = neighbour > first ? first : neighbour;
          if (neighbour > first) first = neighbour;
        }
      }
      if (second < value && second > -Infinity) data[pixel] = second;
    }
  }
}

/** Spreads the nearest numbers into every NaN, so that a gap has no edge for filters to find. */
function fillGaps({ data, width }: Plane<Float32Array>): void {
  const queue = new Uint32Array(data.length);
  let size = 0;
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (!Number.isNaN(data[pixel])) queue[size++] = pixel;
  }
  const spread = (from: number, to: number): void => {
    if (!Number.isNaN(data[to])) return;
    data[to] = data[from];
    queue[size++] = to;
  };
  for (let next = 0; next < size; next++) {
    const pixel = queue[next];
    if (pixel % width > 0) spread(pixel, pixel - 1);
    if (pixel % width < width - 1) spread(pixel, pixel + 1);
    if (pixel >= width) spread(pixel, pixel - width);
    if (pixel + width < data.length) spread(pixel, pixel + width);
  }
}
