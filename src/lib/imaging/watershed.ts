import type { Plane } from './plane';

export interface Labelling {
  labels: Plane<Uint32Array>;
  count: number;
}

/**
 * Gives each pixel of `mask` the id of the summit that it reaches by always stepping to its
 * highest neighbour of eight within the mask. Of equal heights, the later pixel is the higher.
 */
export function watershed(relief: Plane<Float32Array>, mask: Uint8Array): Labelling {
  const { data, width, height } = relief;
  const uphill = new Uint32Array(data.length);
  const labels = new Uint32Array(data.length);
  let count = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const pixel = y * width + x;
      if (!mask[pixel]) continue;
      const left = Math.max(0, x - 1);
      const right = Math.min(width - 1, x + 1);
      let top = -Infinity;
      for (let row = Math.max(0, y - 1); row <= y + 1 && row < height; row++) {
        for (let other = row * width + left; other <= row * width + right; other++) {
          if (!mask[other] || data[other] < top) continue;
          top = data[other];
          uphill[pixel] = other;
        }
      }
      if (uphill[pixel] === pixel) labels[pixel] = ++count;
    }
  }
  for (let pixel = 0; pixel < data.length; pixel++) {
    if (!mask[pixel]) continue;
    let known = pixel;
    while (!labels[known]) known = uphill[known];
    for (let step = pixel; step !== known; step = uphill[step]) labels[step] = labels[known];
  }
  return { labels: { data: labels, width, height }, count };
}
