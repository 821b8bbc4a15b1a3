import type { Body } from './body';
import { Components } from './components';
import { forEachTouching, RUN, RunList, START, STOP, type Runs } from './runs';

/** The runs of two lists together. Those that overlap or abut become one. */
function union(a: Runs, b: Runs): Runs {
  const list = new RunList();
  let [row, start, stop] = [-1, 0, 0];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const isFromA =
      j === b.length || (i < a.length && (a[i] - b[j] || a[i + START] - b[j + START]) <= 0);
    const runs = isFromA ? a : b;
    const at = isFromA ? (i += RUN) - RUN : (j += RUN) - RUN;
    const next = runs[at];
    if (next !== row || runs[at + START] > stop) {
      if (row >= 0) list.add(row, start, stop, 1);
      row = next;
      start = stop = runs[at + START];
    }
    stop = Math.max(stop, runs[at + STOP]);
  }
  if (row >= 0) list.add(row, start, stop, 1);
  return list.runs;
}

/** In a plane, pieces less holes is runs less the pairs of them that touch. */
function eulerOfPlane(runs: Runs): number {
  let number = runs.length / RUN;
  forEachTouching(runs, runs, 1, 1, () => number--);
  return number;
}

/** Pieces less holes, or in 3D pieces and cavities less tunnels. Pixels that share a corner hang together. */
export function eulerNumber(body: Body): number {
  // Each face between two planes adds the shape that they make together, and each inner plane takes its own away.
  const { depth } = body.box;
  let number = depth === 1 ? eulerOfPlane(body.plane(0)) : 0;
  for (let z = 1; z < depth; z++) {
    number += eulerOfPlane(union(body.plane(z - 1), body.plane(z)));
    if (z > 1) number -= eulerOfPlane(body.plane(z - 1));
  }
  return number;
}

/** The background of a plane, in a frame one pixel wider all round, which also moves it by one. */
function gapsOf(runs: Runs, width: number, height: number): Runs {
  const list = new RunList();
  for (let row = 0, at = 0; row < height + 2; row++) {
    let start = 0;
    for (; at < runs.length && runs[at] + 1 === row; at += RUN) {
      list.add(row, start, runs[at + START] + 1, 0);
      start = runs[at + STOP] + 1;
    }
    list.add(row, start, width + 2, 0);
  }
  return list.runs;
}

/** The pixels of background that the object encloses. A gap at a corner lets them out. */
export function pixelsInHoles(body: Body, isFlat: boolean): number {
  const { width, height, depth } = body.box;
  const background = new Components({ x: width + 2, y: height + 2 });
  const margin = isFlat ? 0 : 1;
  for (let z = 0; z < depth + 2 * margin; z++)
    background.add(gapsOf(body.plane(z - margin), width, height), z, 0, height + 1);
  // The first of them is the outside.
  return background
    .finish()
    .pixels.slice(2)
    .reduce((sum, pixels) => sum + pixels, 0);
}
