import { climb } from './basins';
import type { Plane } from './plane';

export interface Labelling {
  labels: Plane<Uint32Array>;
  count: number;
}

/** The basins of a plane's summits. */
export function watershed(
  { data, width, height }: Plane<Float32Array>,
  mask: Uint8Array
): Labelling {
  const { ids, count } = climb({ data, width, height, depth: 1 }, mask);
  return { labels: { data: ids, width, height }, count };
}
