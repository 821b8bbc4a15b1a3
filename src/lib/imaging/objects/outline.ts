import type { PerAxis } from '../stack';
import type { Body } from './body';
import { forEachTouching, RUN, START, STOP, type Runs } from './runs';

/** Of a bitmap of the outline, so that an object as large as a well needs no more. */
const STRIP_PIXELS = 2 ** 22;

/** How many pixels of `runs` have one of them `down` rows above and `right` columns to the left. */
function pixelsWithNeighbour(runs: Runs, down: number, right: number): number {
  let count = 0;
  forEachTouching(runs, runs, down, 1, (i, j) => {
    count += Math.max(
      0,
      Math.min(runs[i + STOP], runs[j + STOP] + right) -
        Math.max(runs[i + START], runs[j + START] + right)
    );
  });
  return count;
}

/** By Crofton's formula: from how often lines in four directions enter the object. */
export function croftonPerimeter(body: Body, pixels: number, { x, y }: PerAxis): number {
  const runs = body.plane(0);
  const entries = (right: number): number => pixels - pixelsWithNeighbour(runs, 1, right);
  // Each direction stands for the angles that are nearer to it than to the others.
  const slope = Math.atan2(y, x);
  const diagonals = ((entries(1) + entries(-1)) * x * y) / Math.hypot(x, y);
  return (
    slope * (runs.length / RUN) * y +
    (Math.PI / 2 - slope) * entries(0) * x +
    (Math.PI / 4) * diagonals
  );
}

/** What a border pixel adds, by its neighbours on the border. These are the weights of Benkrid and Crookes. */
function lengthAt(
  across: number,
  down: number,
  corners: number,
  { x, y }: PerAxis,
  diagonal: number
): number {
  const sides = across + down;
  const straight = (across * x + down * y) / sides;
  if ((sides === 2 || sides === 3) && corners <= 2) return straight;
  if ((sides === 0 && corners === 2) || (sides === 1 && corners === 3)) return diagonal;
  return sides === 1 && (corners === 1 || corners === 2) ? (straight + diagonal) / 2 : 0;
}

/** Along the centres of the pixels on the border. */
export function perimeter(body: Body, spacing: PerAxis): number {
  const width = body.box.width + 2;
  const rows = Math.ceil(STRIP_PIXELS / width);
  const diagonal = Math.hypot(spacing.x, spacing.y);
  let total = 0;
  for (let top = 0; top < body.box.height; top += rows) {
    const height = Math.min(rows, body.box.height - top) + 4;
    const { data } = body.bitmap({ x: -1, y: top - 2, z: 0, width, height, depth: 1 });
    const border = new Uint8Array(data.length);
    for (let i = width; i < data.length - width; i++) {
      if (data[i]) border[i] = 1 - (data[i - 1] & data[i + 1] & data[i - width] & data[i + width]);
    }
    for (let i = 2 * width; i < data.length - 2 * width; i++) {
      if (!border[i]) continue;
      const corners =
        border[i - width - 1] +
        border[i - width + 1] +
        border[i + width - 1] +
        border[i + width + 1];
      total += lengthAt(
        border[i - 1] + border[i + 1],
        border[i - width] + border[i + width],
        corners,
        spacing,
        diagonal
      );
    }
  }
  return total;
}
