import type { PerAxis } from '../stack';
import type { Body } from './body';
import { facesAround, tetrahedronIn, type HalfSpace, type Vertex } from './polyhedron';
import { RUN, START, STOP, type Runs } from './runs';

// As in scikit-image, a hull is drawn around the middles of the pixels' sides, and holds the pixels
// whose centres are in or on it. Coordinates are doubled, so that all the arithmetic is exact.

type Point = [x: number, y: number];
/** The first and last pixel of a row. */
type Span = [y: number, first: number, last: number];

const byRow = (a: Point, b: Point): number => a[1] - b[1] || a[0] - b[0];

/** Andrew's monotone chain, counter-clockwise. The points come sorted by y, then x. */
function polygonAround(points: Point[]): Point[] {
  const chain = (ordered: Point[]): Point[] => {
    const kept: Point[] = [];
    for (const point of ordered) {
      for (; kept.length >= 2; kept.pop()) {
        const a = kept[kept.length - 2];
        const b = kept[kept.length - 1];
        if ((b[0] - a[0]) * (point[1] - a[1]) > (b[1] - a[1]) * (point[0] - a[0])) break;
      }
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return points.length > 1 ? [...chain(points), ...chain(points.toReversed())] : points;
}

function spansOf(runs: Runs): Span[] {
  const spans: Span[] = [];
  for (let at = 0; at < runs.length; at += RUN) {
    if (at === 0 || runs[at] !== runs[at - RUN]) spans.push([runs[at], runs[at + START], 0]);
    spans[spans.length - 1][2] = runs[at + STOP] - 1;
  }
  return spans;
}

// These run for every object, where flatMap would take several times as long as a loop.
function centresAround(spans: Span[]): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < spans.length; i++) {
    const span = spans[i];
    // The end of a row that is no further out than its neighbours' mean is no corner.
    const isInner = i > 0 && i + 1 < spans.length && spans[i + 1][0] - spans[i - 1][0] === 2;
    const hasLeft = !isInner || 2 * span[1] < spans[i - 1][1] + spans[i + 1][1];
    const hasRight = !isInner || 2 * span[2] > spans[i - 1][2] + spans[i + 1][2];
    if (hasLeft) points.push([2 * span[1], 2 * span[0]]);
    if (hasRight && !(hasLeft && span[1] === span[2])) points.push([2 * span[2], 2 * span[0]]);
  }
  return polygonAround(points);
}

function sidesAround(centres: Point[]): Point[] {
  const points: Point[] = [];
  for (const { 0: x, 1: y } of centres) points.push([x, y - 1], [x - 1, y], [x + 1, y], [x, y + 1]);
  return polygonAround(points.sort(byRow));
}

/** The pixels of each row of plane `z` that lie in all the half-spaces. */
function spansInside(limits: HalfSpace[], { width, height }: Body['box'], z: number): Span[] {
  const spans: Span[] = [];
  for (let y = 0; y < height; y++) {
    let first = 0;
    let last = width - 1;
    for (let i = 0; i < limits.length && first <= last; i++) {
      const limit = limits[i];
      const room = limit[3] - 2 * (limit[1] * y + limit[2] * z);
      if (limit[0] > 0) last = Math.min(last, Math.floor(room / (2 * limit[0])));
      else if (limit[0] < 0) first = Math.max(first, Math.ceil(room / (2 * limit[0])));
      else if (room < 0) last = -1;
    }
    if (first <= last) spans.push([y, first, last]);
  }
  return spans;
}

const pixelsIn = (spans: Span[]): number =>
  spans.reduce((sum, [, first, last]) => sum + last - first + 1, 0);

/** `feret` is the greatest distance across the outline of the hull's pixels. */
export function flatHull(body: Body, spacing: PerAxis): { pixels: number; feret: number } {
  const corners = sidesAround(centresAround(spansOf(body.plane(0))));
  const limits = corners.map(([x, y], i): HalfSpace => {
    const [nextX, nextY] = corners[(i + 1) % corners.length];
    return [nextY - y, x - nextX, 0, (nextY - y) * x + (x - nextX) * y];
  });
  const spans = spansInside(limits, body.box, 0);
  const outline = sidesAround(centresAround(spans));
  let longest = 0;
  for (let i = 0; i < outline.length; i++) {
    for (let j = 0; j < i; j++)
      longest = Math.max(
        longest,
        ((outline[i][0] - outline[j][0]) * spacing.x) ** 2 +
          ((outline[i][1] - outline[j][1]) * spacing.y) ** 2
      );
  }
  return { pixels: pixelsIn(spans), feret: Math.sqrt(longest) / 2 };
}

function lift(points: Point[], z: number, into: Vertex[]): void {
  for (const point of points) into.push([point[0], point[1], z]);
}

/** NaN for an object whose pixels all lie in one plane. */
export function solidHullPixels(body: Body): number {
  const planes = Array.from({ length: body.box.depth }, (_, z) =>
    centresAround(spansOf(body.plane(z)))
  );
  const [centres, points]: Vertex[][] = [[], []];
  planes.forEach((each, z) => lift(each, 2 * z, centres));
  if (!tetrahedronIn(centres)) return NaN;
  for (let z = 0; z <= planes.length; z++) {
    const beside = [...(planes[z - 1] ?? []), ...(planes[z] ?? [])];
    lift(polygonAround(beside.sort(byRow)), 2 * z - 1, points);
    lift(sidesAround(planes[z] ?? []), 2 * z, points);
  }
  const crossing = planes.map((): HalfSpace[] => []);
  for (const { plane, corners } of facesAround(points)) {
    // The points are in order of height.
    const highest = points[Math.max(...corners)][2];
    for (let z = (points[Math.min(...corners)][2] + 1) >> 1; 2 * z <= highest; z++)
      crossing[z].push(plane);
  }
  return crossing.reduce((sum, limits, z) => sum + pixelsIn(spansInside(limits, body.box, z)), 0);
}
