import { sizeOf, SPACE_AXES, type Box, type PerAxis } from '../stack';
import type { LabelledObject } from './census';

/** Sizes are in pixels, and the distance is in the unit of the spacing. */
export interface CountRules {
  /** An object up to this size is debris. */
  debris: number;
  /** An object above this size is a cluster, and each further `cell` of it counts as one more. */
  cluster: number;
  cell: number;
  /** An object that is cut by the border counts fully if its centre is this far in, and half from half as far. */
  borderDistance: number;
}

/** How many cells an object stands for. `field` is where it was found, if that has a border that cuts objects. */
export function cellsIn(
  object: LabelledObject,
  field: Box | undefined,
  spacing: PerAxis,
  { debris, cluster, cell, borderDistance }: CountRules
): number {
  if (object.pixels <= debris) return 0;
  let first = 1;
  for (const axis of SPACE_AXES) {
    if (!field || borderDistance === 0 || sizeOf(field)[axis] === 1) continue;
    const [start, end] = [field[axis], field[axis] + sizeOf(field)[axis] - 1];
    const { centre } = object[axis];
    const inward = Math.min(
      object[axis].first === start ? centre - start : Infinity,
      object[axis].last === end ? end - centre : Infinity
    );
    first /= Math.max(1, Math.min(2, 3 - (2 * (inward + 0.5) * spacing[axis]) / borderDistance));
  }
  return first + Math.max(0, object.pixels - cluster) / cell;
}
