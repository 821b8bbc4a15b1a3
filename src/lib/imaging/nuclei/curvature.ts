import type { Plane } from '../plane';

/**
 * The larger eigenvalue of the Hessian at a pixel: positive in a valley, near zero along an edge
 * or a ridge, and negative only on a blob. It is zero on the border of the image.
 */
export function upwardCurvature(image: Plane<Float32Array>, x: number, y: number): number {
  const { data, width, height } = image;
  if (x < 1 || y < 1 || x >= width - 1 || y >= height - 1) return 0;
  const pixel = y * width + x;
  const above = pixel - width;
  const below = pixel + width;
  const xx = data[pixel - 1] + data[pixel + 1] - 2 * data[pixel];
  const yy = data[above] + data[below] - 2 * data[pixel];
  const xy = (data[above - 1] - data[above + 1] - data[below - 1] + data[below + 1]) / 4;
  return (xx + yy) / 2 + Math.sqrt(((xx - yy) * (xx - yy)) / 4 + xy * xy);
}
