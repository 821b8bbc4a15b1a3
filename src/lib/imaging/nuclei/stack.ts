import { ifSmallerThan, splitIntoBasins, unlessWaisted } from '../basins';
import { depthInside, nearestSeeds } from '../nearest';
import { quantile } from '../quantile';
import { smoothed } from '../smooth';
import { perAxis, planeOf, type PerAxis, type Stack } from '../stack';
import { segmentNuclei, type NucleiOptions } from './segment';

// Lengths are in nucleus diameters.
/** Enough that the bright spots of chromatin in one plane do not outshine the next. */
const SMOOTHING = 0.12;
/** Light from a nucleus still shows in planes this far away. */
const HAZE_REACH = 1;
/** Of the brightest plane above or below. It puts the top of a nucleus about half way down its slope, as its sides are. */
const HAZE_SHARE = 0.4;
/** Evens out the outlines of neighbouring planes. */
const ROUNDING = 0.08;
const RELIEF_SMOOTHING = 0.1;
/** Of a typical nucleus, which is often flatter than a ball. */
const DEBRIS_SHARE = 0.06;

/** Clears what is only the blur of something brighter in another plane. */
function clearHaze(labels: Stack<Uint32Array>, stack: Stack, diameter: number, step: number): void {
  const { depth } = stack;
  const area = stack.width * stack.height;
  const sigma = Math.max(0.7, SMOOTHING * diameter);
  const { data } = smoothed(stack, { x: sigma, y: sigma, z: 0 }, Float32Array);
  const unlabelled: number[] = [];
  for (let i = 0; i < data.length; i += 97)
    if (!labels.data[i] && stack.data[i] !== 0) unlabelled.push(data[i]);
  const background = quantile(unlabelled.filter(Number.isFinite), 0.5);
  const reach = Math.ceil((HAZE_REACH * diameter) / step);
  const column = new Float32Array(depth);
  for (let pixel = 0; pixel < area; pixel++) {
    for (let z = 0; z < depth; z++) column[z] = data[z * area + pixel] - background;
    for (let z = 0; z < depth; z++) {
      if (!labels.data[z * area + pixel]) continue;
      // Only along a slope that rises all the way, so that a dim nucleus under a bright one stays.
      let top = column[z];
      for (
        let up = z + 1;
        up < depth && up <= z + reach && column[up] >= 0.9 * column[up - 1];
        up++
      )
        top = Math.max(top, column[up]);
      for (
        let down = z - 1;
        down >= 0 && down >= z - reach && column[down] >= 0.9 * column[down + 1];
        down--
      )
        top = Math.max(top, column[down]);
      if (column[z] < HAZE_SHARE * top) labels.data[z * area + pixel] = 0;
    }
  }
}

/** Where `solid` is at least a half, with a gap wherever two labels of a plane touch. */
function maskWithCuts(
  { data, width, height, depth }: Stack<Uint32Array>,
  solid: Float32Array
): Stack<Uint8Array> {
  const mask = new Uint8Array(data.length);
  const area = width * height;
  for (let i = 0; i < data.length; i++) {
    if (solid[i] < 0.5) continue;
    const left = i % width > 0 ? data[i - 1] : 0;
    const above = i % area >= width ? data[i - width] : 0;
    if (!data[i] || ((!left || left === data[i]) && (!above || above === data[i]))) mask[i] = 1;
  }
  return { data: mask, width, height, depth };
}

/**
 * Finds the nuclei of a z stack. Each plane is segmented by itself, and the outlines are then
 * joined in 3D wherever they have no waist. `diameter` is in pixels of the plane.
 */
export function segmentNucleiInStack(
  stack: Stack,
  spacing: PerAxis,
  options: NucleiOptions & { diameter: number }
): { labels: Stack<Uint32Array>; count: number } {
  const { diameter, splitting = 0.5 } = options;
  const steps = perAxis((axis) => spacing[axis] / Math.sqrt(spacing.x * spacing.y));
  const outlines = { ...stack, data: new Uint32Array(stack.data.length) };
  for (let z = 0; z < stack.depth; z++)
    planeOf(outlines, z).data.set(segmentNuclei(planeOf(stack, z), options).labels.data);
  clearHaze(outlines, stack, diameter, steps.z);
  const blur = (share: number): PerAxis => perAxis((axis) => (share * diameter) / steps[axis]);
  const solid = smoothed(
    { ...stack, data: outlines.data.map((id) => Math.min(1, id)) },
    blur(ROUNDING),
    Float32Array
  ).data;

  const mask = maskWithCuts(outlines, solid);
  const relief = smoothed(depthInside(mask, steps), blur(RELIEF_SMOOTHING), Float32Array);
  const planes = Math.max(1, Math.min(stack.depth, ((2 / 3) * diameter) / steps.z));
  const debris = DEBRIS_SHARE * (Math.PI / 4) * diameter ** 2 * planes;
  const { ids, count } = splitIntoBasins(relief, mask.data, [
    unlessWaisted(0.8 + 0.2 * splitting),
    ifSmallerThan(3 * debris)
  ]);

  const sizes = new Uint32Array(count + 1);
  for (let i = 0; i < ids.length; i++) sizes[ids[i]]++;
  const labels = { ...stack, data: ids };
  const numbers = new Uint32Array(count + 1);
  let kept = 0;
  for (let z = 0; z < stack.depth; z++) {
    const own = planeOf(labels, z);
    // The pixels of the cuts go to the nearest nucleus.
    const { owner, squared } = nearestSeeds({ ...own, depth: 1 }, steps);
    for (let i = 0; i < owner.length; i++)
      own.data[i] =
        solid[z * owner.length + i] >= 0.5 && squared[i] < 9 && sizes[owner[i]] >= debris
          ? (numbers[owner[i]] ||= ++kept)
          : 0;
  }
  return { labels, count: kept };
}
