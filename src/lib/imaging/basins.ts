import type { Pixels } from './plane';
import type { Stack } from './stack';
import { UnionFind } from './union-find';

export interface Basin {
  /** The greatest height in it. */
  peak: number;
  pixels: number;
}

/** Whether two touching basins are one. `saddle` is the greatest height at which they meet. */
export type JoinRule = (saddle: number, a: Basin, b: Basin) => boolean;

/** Each pixel's highest neighbour of 26 within the mask. Of equal heights, the later pixel is the higher. */
function uphillOf({ data, width, height, depth }: Stack<Float32Array>, mask: Pixels): Uint32Array {
  const uphill = new Uint32Array(data.length);
  for (let z = 0, pixel = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++, pixel++) {
        if (!mask[pixel]) continue;
        const left = Math.max(0, x - 1);
        const right = Math.min(width - 1, x + 1);
        let top = -Infinity;
        for (let plane = Math.max(0, z - 1); plane <= z + 1 && plane < depth; plane++) {
          for (let row = Math.max(0, y - 1); row <= y + 1 && row < height; row++) {
            const start = (plane * height + row) * width;
            for (let other = start + left; other <= start + right; other++) {
              if (!mask[other] || data[other] < top) continue;
              top = data[other];
              uphill[pixel] = other;
            }
          }
        }
      }
    }
  }
  return uphill;
}

/** Gives each pixel of `mask` the id of the summit that it reaches by always stepping uphill. Ids follow the summits' order. */
export function climb(
  relief: Stack<Float32Array>,
  mask: Pixels
): { ids: Uint32Array; count: number } {
  const uphill = uphillOf(relief, mask);
  const ids = new Uint32Array(uphill.length);
  let count = 0;
  for (let pixel = 0; pixel < ids.length; pixel++)
    if (mask[pixel] && uphill[pixel] === pixel) ids[pixel] = ++count;
  for (let pixel = 0; pixel < ids.length; pixel++) {
    if (!mask[pixel]) continue;
    let known = pixel;
    while (!ids[known]) known = uphill[known];
    for (let step = pixel; step !== known; step = uphill[step]) ids[step] = ids[known];
  }
  return { ids, count };
}

/** For each pair of basins that share a face, as `smaller id × (count + 1) + larger id`. */
function saddlesOf(
  { data, width, height }: Stack<Float32Array>,
  ids: Uint32Array,
  count: number
): Map<number, number> {
  const saddles = new Map<number, number>();
  const meet = (pixel: number, other: number): void => {
    if (!ids[other] || ids[other] === ids[pixel]) return;
    const pair = Math.min(ids[pixel], ids[other]) * (count + 1) + Math.max(ids[pixel], ids[other]);
    saddles.set(pair, Math.max(saddles.get(pair) ?? -Infinity, Math.min(data[pixel], data[other])));
  };
  const area = width * height;
  for (let pixel = 0; pixel < ids.length; pixel++) {
    if (!ids[pixel]) continue;
    if (pixel % width > 0) meet(pixel, pixel - 1);
    if (pixel % area >= width) meet(pixel, pixel - width);
    if (pixel >= area) meet(pixel, pixel - area);
  }
  return saddles;
}

/**
 * A watershed of `relief` from the top down. Each rule in turn undoes cuts, highest saddle first.
 * The parts are numbered from 1, in raster order.
 */
export function splitIntoBasins(
  relief: Stack<Float32Array>,
  mask: Pixels,
  rules: JoinRule[]
): { ids: Uint32Array; count: number } {
  const { ids, count } = climb(relief, mask);
  const basins = Array.from({ length: count + 1 }, () => ({ peak: -Infinity, pixels: 0 }));
  for (let pixel = 0; pixel < ids.length; pixel++) {
    const basin = basins[ids[pixel]];
    basin.pixels++;
    if (relief.data[pixel] > basin.peak) basin.peak = relief.data[pixel];
  }
  const sets = new UnionFind(count);
  const saddles = [...saddlesOf(relief, ids, count)].sort((a, b) => b[1] - a[1]);
  for (const rule of rules) {
    for (const [pair, saddle] of saddles) {
      const [a, b] = [sets.find(Math.floor(pair / (count + 1))), sets.find(pair % (count + 1))];
      if (a === b || !rule(saddle, basins[a], basins[b])) continue;
      basins[sets.join(a, b)] = {
        peak: Math.max(basins[a].peak, basins[b].peak),
        pixels: basins[a].pixels + basins[b].pixels
      };
    }
  }
  const numbers = new Uint32Array(count + 1);
  let parts = 0;
  for (let pixel = 0; pixel < ids.length; pixel++) {
    if (ids[pixel]) ids[pixel] = numbers[sets.find(ids[pixel])] ||= ++parts;
  }
  return { ids, count: parts };
}

/** A neck counts as a waist if it is narrower than `share` of the smaller part. */
export const unlessWaisted =
  (share: number): JoinRule =>
  (saddle, a, b) =>
    saddle >= share * Math.min(a.peak, b.peak);

export const ifSmallerThan =
  (pixels: number): JoinRule =>
  (_, a, b) =>
    Math.min(a.pixels, b.pixels) < pixels;
