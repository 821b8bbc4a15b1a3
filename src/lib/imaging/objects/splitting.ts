import { ifSmallerThan, splitIntoBasins, unlessWaisted, type JoinRule } from '../basins';
import { depthInside } from '../nearest';
import { weightedMedian } from '../quantile';
import { smoothed } from '../smooth';
import { perAxis, type Box, type PerAxis, type Stack } from '../stack';
import type { Body } from './body';
import { ID, RUN, START, STOP, RunList, type Runs } from './runs';

export interface SizeClass {
  /** In pixels, as is `leastPart`. */
  from: number;
  /** Each patch that lies deeper than this inside an object becomes a part. Without it, objects are cut at their waists. */
  coreDepth?: number;
  leastPart: number;
}

/** In pixels: just enough to remove the staircase of the pixel grid from the distance map. */
const RELIEF_SIGMA = 1;
const WAIST = 0.9;

/** The size that half of all labelled pixels lie in objects up to. Numerous specks do not move it. */
export const typicalSize = (objects: { pixels: number }[]): number =>
  weightedMedian(
    objects,
    ({ pixels }) => pixels,
    ({ pixels }) => pixels
  );

/** A watershed of the distance from the object's edge. `frame` counts from the corner of its box. Parts are numbered from 1. */
export function splitByDistance(
  body: Body,
  frame: Box,
  spacing: PerAxis,
  { coreDepth, leastPart }: SizeClass
): { parts: Stack<Uint32Array>; count: number } {
  const mask = body.bitmap(frame);
  const depth = depthInside(mask, spacing);
  const pixel = Math.min(spacing.x, spacing.y);
  const byCores: JoinRule = (saddle, a, b) =>
    saddle > Number(coreDepth) || Math.min(a.peak, b.peak) <= Number(coreDepth);
  const relief =
    coreDepth === undefined
      ? smoothed(
          depth,
          perAxis((axis) => (RELIEF_SIGMA * pixel) / spacing[axis]),
          Float32Array
        )
      : depth;
  const { ids, count } = splitIntoBasins(relief, mask.data, [
    coreDepth === undefined ? unlessWaisted(WAIST) : byCores,
    ifSmallerThan(leastPart)
  ]);
  return { parts: { ...mask, data: ids }, count };
}

/** Gives each pixel of the runs the number, from 1, of the nearest of `points`. Both are in pixels. */
export function splitByNearest(runs: Runs, z: number, points: PerAxis[], spacing: PerAxis): Runs {
  const list = new RunList();
  const nearestTo = (x: number, y: number): number => {
    let [best, least] = [0, Infinity];
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      const distance =
        ((point.x - x) * spacing.x) ** 2 +
        ((point.y - y) * spacing.y) ** 2 +
        ((point.z - z) * spacing.z) ** 2;
      if (distance < least) [best, least] = [i + 1, distance];
    }
    return best;
  };
  for (let at = 0; at < runs.length; at += RUN) {
    const [row, stop] = [runs[at], runs[at + STOP]];
    for (let start = runs[at + START], end = start; start < stop; start = end) {
      const number = nearestTo(start, row);
      while (++end < stop && nearestTo(end, row) === number);
      list.add(row, start, end, number);
    }
  }
  return list.runs;
}

/** A plane of a body in the image's coordinates, with an id. */
export function placedRuns(body: Body, z: number, id: number): Runs {
  const { x, y } = body.box;
  const shifts = [y, x, x];
  return body
    .plane(z - body.box.z)
    .map((value, i) => (i % RUN === ID ? id : value + shifts[i % RUN]));
}
