import type { Plane } from './plane';

/**
 * The exact Euclidean distance from each pixel to the nearest zero of `mask`, by Meijster's two
 * passes. The image border is not background; with no zero at all, distances exceed the image.
 */
export function distanceTransform(mask: Plane<Uint8Array>): Plane<Float32Array> {
  const { data, width, height } = mask;
  const distance = new Float32Array(data.length);
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (data[pixel]) distance[pixel] = pixel < width ? width + height : distance[pixel - width] + 1;
  }
  for (let pixel = data.length - width - 1; pixel >= 0; pixel--) {
    if (distance[pixel] > distance[pixel + width]) distance[pixel] = distance[pixel + width] + 1;
  }

  // Each column offers a parabola along the row; the distance is their lower envelope.
  const squared = new Float64Array(width);
  const columns = new Int32Array(width);
  const starts = new Float64Array(width);
  for (let row = 0; row < data.length; row += width) {
    let last = -1;
    for (let x = 0; x < width; x++) {
      squared[x] = distance[row + x] * distance[row + x];
      let start = -Infinity;
      for (; last >= 0; last--) {
        const rival = columns[last];
        start = (squared[x] - squared[rival] + x * x - rival * rival) / (2 * (x - rival));
        if (start > starts[last]) break;
      }
      columns[++last] = x;
      starts[last] = start;
    }
    for (let x = width - 1; x >= 0; x--) {
      while (starts[last] > x) last--;
      const offset = x - columns[last];
      distance[row + x] = Math.sqrt(offset * offset + squared[columns[last]]);
    }
  }
  return { data: distance, width, height };
}
