import type { Plane } from './plane';
import { blurPlane, halfKernel } from './smooth';

/** Gaussian blur, cut off at three sigma. Pixels beyond the border repeat the nearest one. */
export function gaussianBlur(image: Plane<Float32Array>, sigma: number): Plane<Float32Array> {
  const { data, width, height } = image;
  const weights = halfKernel(sigma, Math.ceil(3 * sigma));
  const blurred = new Float32Array(data.length);
  blurPlane({ data, width, height }, 0, [weights, weights], blurred);
  return { data: blurred, width, height };
}

/** Close to `gaussianBlur`, and faster for a large sigma because it blurs a binned copy. */
export function wideBlur(image: Plane<Float32Array>, sigma: number): Plane<Float32Array> {
  const step = Math.floor(sigma / 1.25);
  if (step < 2) return gaussianBlur(image, sigma);
  const { data, width, height } = image;
  const coarseWidth = Math.ceil(width / step);
  const coarseHeight = Math.ceil(height / step);
  const binned = new Float32Array(coarseWidth * coarseHeight);
  for (let y = 0; y < coarseHeight * step; y++) {
    const row = Math.min(y, height - 1) * width;
    const coarseRow = Math.floor(y / step) * coarseWidth;
    for (let block = 0, x = 0; block < coarseWidth; block++) {
      let sum = 0;
      for (const end = x + step; x < end; x++) sum += data[row + Math.min(x, width - 1)];
      binned[coarseRow + block] += sum / (step * step);
    }
  }
  // Binning and interpolation together already add a variance of a quarter of a block.
  const coarse = gaussianBlur(
    { data: binned, width: coarseWidth, height: coarseHeight },
    Math.sqrt((sigma / step) ** 2 - 0.25)
  ).data;

  const position = (pixel: number, blocks: number): number =>
    Math.min(blocks - 1, Math.max(0, (pixel + 0.5) / step - 0.5));
  const columns = Float64Array.from({ length: width }, (_, x) => position(x, coarseWidth));
  const line = new Float64Array(coarseWidth + 1);
  const blurred = new Float32Array(data.length);
  for (let y = 0; y < height; y++) {
    const row = position(y, coarseHeight);
    const upper = Math.floor(row) * coarseWidth;
    const lower = Math.ceil(row) * coarseWidth;
    const share = row - Math.floor(row);
    for (let x = 0; x < coarseWidth; x++) {
      line[x] = coarse[upper + x] + share * (coarse[lower + x] - coarse[upper + x]);
    }
    for (let x = 0; x < width; x++) {
      const left = columns[x] | 0;
      blurred[y * width + x] = line[left] + (columns[x] - left) * (line[left + 1] - line[left]);
    }
  }
  return { data: blurred, width, height };
}
