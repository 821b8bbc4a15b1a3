import { tally } from '$lib/imaging/histogram';
import {
  fitSteps,
  type IntensityStep,
  type Transform,
  type WeightedScan
} from '$lib/imaging/intensity-steps';
import { bytesPerPixel, limitsOf, type PixelType } from '$lib/imaging/pixel-type';
import type { Pixels } from '$lib/imaging/plane';
import type { Slices } from '../analysis/slices';

const PART = 2 ** 16;

const counts = new Float64Array(PART);

/** 8 and 16-bit pixels are read once, and then known by how often each value occurs. */
function weightedScan(slices: Slices, type: PixelType): WeightedScan {
  if (bytesPerPixel(type) > 2) {
    return (visit) =>
      slices.scan((values) => {
        for (let at = 0; at < values.length; at += PART)
          visit(Float64Array.from(values.subarray(at, at + PART)));
      });
  }
  const [lowest] = limitsOf(type);
  let occurring: Promise<[Float64Array, Float64Array]> | undefined;
  async function count(): Promise<[Float64Array, Float64Array]> {
    counts.fill(0);
    await slices.scan((values) => tally(values, counts, lowest));
    const bins: number[] = [];
    for (let bin = 0; bin < PART; bin++) if (counts[bin] > 0) bins.push(bin);
    return [
      Float64Array.from(bins, (bin) => bin + lowest),
      Float64Array.from(bins, (bin) => counts[bin])
    ];
  }
  return async (visit) => visit(...(await (occurring ??= count())));
}

export const fitToArea = (
  steps: IntensityStep[],
  slices: Slices,
  type: PixelType
): Promise<Transform> => fitSteps(steps, weightedScan(slices, type));

export interface Output {
  /** What 1 becomes. */
  scale: number;
  /** Of an integer type, to which values are rounded and clipped. */
  limits?: [number, number];
}

/** Transforms `source` into `target`, from `at` on. Gives how many values became NaN, infinite or clipped. */
export function transformValues(
  source: Pixels,
  transform: Transform,
  { scale, limits }: Output,
  target: Pixels,
  at: number
): number {
  const values = new Float64Array(source);
  transform(values);
  let lost = 0;
  for (let i = 0; i < values.length; i++) {
    const exact = limits ? Math.round(values[i] * scale) : values[i];
    const kept = limits ? Math.min(limits[1], Math.max(limits[0], exact)) : exact;
    if (kept !== exact || !Number.isFinite(kept)) lost++;
    target[at + i] = kept;
  }
  return lost;
}
