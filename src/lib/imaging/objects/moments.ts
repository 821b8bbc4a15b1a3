import type { PerAxis } from '../stack';
import type { Body } from './body';
import { RUN, START, STOP } from './runs';

/** The variances and covariances of the positions of an object's pixels, in units of length. */
export type Spread = Record<'xx' | 'yy' | 'zz' | 'xy' | 'xz' | 'yz', number>;

/** The sums are of whole numbers from the box's corner, so a symmetric object comes out exactly so. */
export function spreadOf(body: Body, spacing: PerAxis): Spread {
  let [n, x, y, z, xx, yy, zz, xy, xz, yz] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  const squaresBelow = (end: number): number => ((end - 1) * end * (2 * end - 1)) / 6;
  for (let plane = 0; plane < body.box.depth; plane++) {
    const runs = body.plane(plane);
    for (let at = 0; at < runs.length; at += RUN) {
      const row = runs[at];
      const length = runs[at + STOP] - runs[at + START];
      const sum = ((runs[at + START] + runs[at + STOP] - 1) * length) / 2;
      n += length;
      x += sum;
      y += row * length;
      z += plane * length;
      xx += squaresBelow(runs[at + STOP]) - squaresBelow(runs[at + START]);
      yy += row * row * length;
      zz += plane * plane * length;
      xy += sum * row;
      xz += sum * plane;
      yz += row * plane * length;
    }
  }
  const central = (both: number, a: number, b: number): number => (n * both - a * b) / (n * n);
  return {
    xx: central(xx, x, x) * spacing.x ** 2,
    yy: central(yy, y, y) * spacing.y ** 2,
    zz: central(zz, z, z) * spacing.z ** 2,
    xy: central(xy, x, y) * spacing.x * spacing.y,
    xz: central(xz, x, z) * spacing.x * spacing.z,
    yz: central(yz, y, z) * spacing.y * spacing.z
  };
}

/** The largest and smallest variance in any direction of the plane. */
export function principalVariances({ xx, yy, xy }: Spread): [number, number] {
  const largest = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
  return [largest, largest > 0 ? Math.max(0, xx * yy - xy * xy) / largest : 0];
}

/** The same in space, by Jacobi's rotations, which keep a variance of zero exact to the last digits. */
export function principalVariancesInSpace({ xx, yy, zz, xy, xz, yz }: Spread): [number, number] {
  const own = [xx, yy, zz];
  // Each entry couples the two axes other than its own.
  const coupling = [yz, xz, xy];
  for (let turn = 0; turn < 60 && coupling.some(Boolean); turn++) {
    const [r, p, q] = [turn % 3, (turn + 1) % 3, (turn + 2) % 3];
    if (coupling[r] === 0) continue;
    const ratio = (own[q] - own[p]) / (2 * coupling[r]);
    const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(ratio, 1));
    const cosine = 1 / Math.hypot(tangent, 1);
    [own[p], own[q], coupling[r]] = [
      own[p] - tangent * coupling[r],
      own[q] + tangent * coupling[r],
      0
    ];
    [coupling[q], coupling[p]] = [
      cosine * (coupling[q] - tangent * coupling[p]),
      cosine * (coupling[p] + tangent * coupling[q])
    ];
  }
  return [Math.max(0, ...own), Math.max(0, Math.min(...own))];
}

/** From the y axis to the long axis, within ±π/2. An object without a long axis gets scikit-image's −π/4. */
export function orientationOf({ xx, yy, xy }: Spread): number {
  if (xx === yy) return xy > 0 ? Math.PI / 4 : -Math.PI / 4;
  return 0.5 * Math.atan2(2 * xy + 0, yy - xx);
}
