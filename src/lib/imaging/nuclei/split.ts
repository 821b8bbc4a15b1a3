import { gaussianBlur } from '../gaussian';
import type { Plane } from '../plane';
import { depthInside } from '../nearest';
import { watershed, type Labelling } from '../watershed';
import { upwardCurvature } from './curvature';
import type { Foreground } from './foreground';
import { Fragment } from './fragments';
import { findHoles } from './holes';
import { discArea, Shape } from './shape';

/** The evidence that it takes to call a clump two nuclei, in typical nucleus areas. */
const SPLIT_EVIDENCE = 0.05;
/** The larger a clump, the likelier it is two nuclei: this share of its area is evidence. */
const SIZE_EVIDENCE = 0.01;
/** In pixels: just enough to remove the staircase of the pixel grid from the distance map. */
const DISTANCE_SIGMA = 0.7;

/**
 * Divides the foreground into nuclei. It is cut at every waist, and then each cut is undone unless
 * it gives better ellipses or runs along a dark seam. Ids are at most `count`, with gaps.
 */
export function splitClumps(
  foreground: Foreground,
  diameter: number,
  splitting: number
): Labelling {
  const { mask } = foreground;
  const depth = depthInside({ ...mask, depth: 1 }, { x: 1, y: 1, z: 1 });
  const basins = watershed(gaussianBlur(depth, DISTANCE_SIGMA), mask.data);
  const fragments = describeFragments(basins, foreground);
  const typicalArea = discArea(diameter);
  const needed = SPLIT_EVIDENCE * 4 ** (1 - 2 * splitting);
  const shapeEvidence = (parts: Shape[]): number => {
    const union = Shape.union(parts);
    const misfit = parts.reduce((rest, part) => rest - part.misfit, union.misfit);
    return (misfit + SIZE_EVIDENCE * union.area) / typicalArea;
  };
  joinNeighbours(
    fragments,
    (a, b, seam) => shapeEvidence([a.shape, b.shape]) + seam / diameter - needed
  );
  for (const hole of findHoles(mask, typicalArea)) {
    fillHole(hole, basins.labels, fragments, (parts) => shapeEvidence(parts) < needed);
  }
  const wholeIds = Uint32Array.from(fragments, (fragment) => fragment.whole.id);
  const { data } = basins.labels;
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = wholeIds[data[pixel]];
  return basins;
}

/** One fragment for each id. The first stands for the background and touches nothing. */
function describeFragments({ labels, count }: Labelling, foreground: Foreground): Fragment[] {
  const { data, width, height } = labels;
  const { signal, sigma } = foreground;
  const fragments = Array.from({ length: count + 1 }, (_, id) => new Fragment(id));
  const darkness = (x: number, y: number): number =>
    (sigma ** 2 * upwardCurvature(signal, x, y)) / signal.data[y * width + x];
  const link = (id: number, x: number, y: number, otherX: number, otherY: number): void => {
    const other = data[otherY * width + otherX];
    if (other === 0 || other === id) return;
    fragments[id].addSeam(fragments[other], Math.max(darkness(x, y), darkness(otherX, otherY)));
  };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const id = data[y * width + x];
      if (id === 0) continue;
      fragments[id].shape.add(x, y);
      if (x < width - 1) link(id, x, y, x + 1, y);
      if (y < height - 1) link(id, x, y, x, y + 1);
    }
  }
  return fragments;
}

/** Joins touching fragments, cheapest first, until no pair has a negative cost. */
function joinNeighbours(
  fragments: Fragment[],
  cost: (a: Fragment, b: Fragment, seam: number) => number
): void {
  for (let active = fragments; active.length > 0;) {
    const pairs: { a: Fragment; b: Fragment; cost: number }[] = [];
    for (const a of active) {
      for (const [b, seam] of a.seams) {
        const pair = { a, b, cost: cost(a, b, seam) };
        if (pair.cost < 0) pairs.push(pair);
      }
    }
    // A fragment that has changed waits for the next round, when its costs are fresh again.
    const changed = new Set<Fragment>();
    for (const { a, b } of pairs.sort((first, second) => first.cost - second.cost)) {
      if (changed.has(a) || changed.has(b)) continue;
      a.absorb(b);
      changed.add(a).add(b);
    }
    active = [...changed];
  }
}

/**
 * A hole is a nucleolus if one fragment surrounds it, or if it completes its neighbours into one
 * nucleus. Otherwise it is the gap between touching nuclei, and stays.
 */
function fillHole(
  hole: Uint32Array,
  { data, width }: Plane<Uint32Array>,
  fragments: Fragment[],
  isOneNucleus: (parts: Shape[]) => boolean
): void {
  const shape = new Shape();
  const around = new Set<Fragment>();
  for (const pixel of hole) {
    shape.add(pixel % width, Math.floor(pixel / width));
    for (const other of [pixel - width, pixel - 1, pixel + 1, pixel + width]) {
      if (data[other]) around.add(fragments[data[other]].whole);
    }
  }
  const [owner, ...others] = around;
  const parts = [shape, owner.shape, ...others.map((other) => other.shape)];
  if (others.length > 0 && !isOneNucleus(parts)) return;
  for (const other of others) owner.absorb(other);
  owner.shape = Shape.union([owner.shape, shape]);
  for (const pixel of hole) data[pixel] = owner.id;
}
