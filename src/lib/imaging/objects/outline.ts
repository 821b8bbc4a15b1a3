import type { PerAxis } from '../stack';
import type { Body } from './body';
import { forEachTouching, paintRuns, RUN, START, STOP, type Runs } from './runs';

/** Of a bitmap of the outline, so that an object as large as a well needs no more. */
const STRIP_PIXELS = 2 ** 22;
/** In that bitmap, where any other pixel of the object is 1. */
const ON_BORDER = 3;

let scratch = new Uint8Array();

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
    const runs = body.rows(0, top - 2, top - 2 + height);
    if (scratch.length < width * height) scratch = new Uint8Array(width * height);
    const data = scratch.fill(0, 0, width * height);
    paintRuns(runs, { data, x: -1, y: top - 2, width, height });
    const border: number[] = [];
    for (let at = 0; at < runs.length; at += RUN) {
      const row = runs[at] - top + 2;
      if (row < 1 || row > height - 2) continue;
      const last = row * width + runs[at + STOP];
      for (let first = row * width + runs[at + START] + 1, i = first; i <= last; i++) {
        if (i > first && i < last && data[i - width] & data[i + width] & 1) continue;
        data[i] = ON_BORDER;
        if (row > 1 && row < height - 2) border.push(i);
      }
    }
    const onBorder = (i: number): number => data[i] >> 1;
    for (const i of border) {
      const corners =
        onBorder(i - width - 1) +
        onBorder(i - width + 1) +
        onBorder(i + width - 1) +
        onBorder(i + width + 1);
      total += lengthAt(
        onBorder(i - 1) + onBorder(i + 1),
        onBorder(i - width) + onBorder(i + width),
        corners,
        spacing,
        diagonal
      );
    }
  }
  return total;
}
