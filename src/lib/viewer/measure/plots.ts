import { rgbOf } from '../colors';
import type { Point } from '../scene';
import type { Field } from './frame';
import type { Group, Grouping } from './groups';

export interface Axis {
  min: number;
  max: number;
  isLog: boolean;
}

export interface Size {
  width: number;
  height: number;
}

/** A feature laid along an axis. Shares run from 0 to 1, and are NaN for what cannot be plotted. */
export interface Projection {
  axis: Axis;
  shares: Float64Array;
  /** The number of bins that suits it. */
  bins: number;
}

const MOST_BINS = 60;
/** The share of an axis that is left free at each end. */
const MARGIN = 0.02;
const COLORS = { point: rgbOf('#45d0c2'), chosen: rgbOf('#ffd166'), unchosen: rgbOf('#66727e') };

export function project({ values, kind }: Field, isLog: boolean): Projection {
  const shares = isLog ? values.map(Math.log10) : values.slice();
  let [low, high, count] = [Infinity, -Infinity, 0];
  for (let row = 0; row < shares.length; row++) {
    if (Number.isFinite(shares[row]))
      [low, high, count] = [Math.min(low, shares[row]), Math.max(high, shares[row]), count + 1];
    else shares[row] = NaN;
  }
  if (count === 0) [low, high] = [0, 1];
  let bins = Math.max(10, Math.min(MOST_BINS, Math.round(1.5 * Math.sqrt(count))));
  if (kind !== 'float' && !isLog) {
    // Each bin takes the same number of integers, or the bars would form a comb.
    const width = Math.ceil((high - low + 1) / bins);
    bins = Math.ceil((high - low + 1) / width);
    [low, high] = [low - 0.5, low - 0.5 + bins * width];
  } else {
    const margin = MARGIN * (high - low) || Math.abs(low) / 2 || 1;
    [low, high] = [low - margin, high + margin];
  }
  for (let row = 0; row < shares.length; row++) shares[row] = (shares[row] - low) / (high - low);
  const [min, max] = [low, high].map((end) => (isLog ? 10 ** end : end));
  return { axis: { min, max, isLog }, shares, bins };
}

export interface Histogram {
  axis: Axis;
  counts: number[];
  selected?: number[];
  groups: (Group & { counts: number[] })[];
  /** Rows without a value that the axis can show. */
  unplotted: number;
}

export function histogramOf(
  { axis, shares, bins }: Projection,
  selection?: Uint8Array,
  grouping?: Grouping
): Histogram {
  const empty = (): number[] => Array<number>(bins).fill(0);
  const [counts, selected] = [empty(), empty()];
  const groups = grouping?.groups.map((group) => ({ ...group, counts: empty() })) ?? [];
  let unplotted = 0;
  for (let row = 0; row < shares.length; row++) {
    const bin = Math.min(bins - 1, Math.floor(shares[row] * bins));
    if (Number.isNaN(bin)) {
      unplotted++;
      continue;
    }
    counts[bin]++;
    if (selection) selected[bin] += selection[row];
    if (grouping && selection?.[row] !== 0) groups[grouping.members[row]].counts[bin]++;
  }
  return { axis, counts, selected: selection && selected, groups, unplotted };
}

export interface Scatter extends Size {
  x: Axis;
  y: Axis;
  rgba: Uint8ClampedArray<ArrayBuffer>;
  groups: Group[];
  unplotted: number;
}

/** The offsets of the pixels of one dot. Dots shrink as they get more. */
function dotFor(count: number, pixelRatio: number): Point[] {
  const radius = pixelRatio * (count < 300 ? 3 : count < 5000 ? 1.5 : count < 100_000 ? 1 : 0.5);
  const span = Array.from({ length: 2 * Math.floor(radius) + 1 }, (_, i) => i - Math.floor(radius));
  return span
    .flatMap((y) => span.map((x) => ({ x, y })))
    .filter(({ x, y }) => Math.hypot(x, y) <= radius);
}

/** A million points are too many for shapes, so they are counted into pixels. Crowded ones get more opaque. */
export function scatterOf(
  [across, up]: Projection[],
  { width, height, pixelRatio }: Size & { pixelRatio: number },
  selection?: Uint8Array,
  grouping?: Grouping
): Scatter {
  const palette = grouping?.groups.map(({ color }) => rgbOf(color)) ?? [
    selection ? COLORS.chosen : COLORS.point
  ];
  const dot = dotFor(across.shares.length, pixelRatio);
  // For each pixel: the sums of red, green and blue, the selected points, and the others.
  const sums = new Float32Array(5 * width * height);
  let unplotted = 0;
  for (let row = 0; row < across.shares.length; row++) {
    const [left, top] = [
      Math.floor(across.shares[row] * width),
      Math.floor((1 - up.shares[row]) * height)
    ];
    if (Number.isNaN(left + top)) unplotted++;
    const color =
      selection?.[row] === 0 ? undefined : palette[grouping ? grouping.members[row] : 0];
    for (const { x, y } of dot) {
      if (!(left + x >= 0 && left + x < width && top + y >= 0 && top + y < height)) continue;
      const at = 5 * ((top + y) * width + left + x);
      sums[at + (color ? 3 : 4)]++;
      for (let i = 0; color && i < 3; i++) sums[at + i] += color[i];
    }
  }
  let densest = 1;
  for (let at = 0; at < sums.length; at += 5)
    densest = Math.max(densest, sums[at + 3] + sums[at + 4]);
  const rgba = new Uint8ClampedArray(4 * width * height);
  const faintest = densest > 30 ? 0.3 : 0.7;
  for (let pixel = 0; pixel < width * height; pixel++) {
    const chosen = sums[5 * pixel + 3];
    const count = chosen || sums[5 * pixel + 4];
    if (!count) continue;
    for (let i = 0; i < 3; i++)
      rgba[4 * pixel + i] = chosen ? sums[5 * pixel + i] / chosen : COLORS.unchosen[i];
    rgba[4 * pixel + 3] =
      255 * (faintest + ((1 - faintest) * Math.log(count)) / Math.log(densest + 1));
  }
  return {
    x: across.axis,
    y: up.axis,
    width,
    height,
    rgba,
    groups: grouping?.groups ?? [],
    unplotted
  };
}

/** In screen pixels. */
const REACH = 10;

/** The row whose point is nearest to a click on a plot of this size, or -1. */
export function nearestRow(
  [across, up]: Projection[],
  { width, height }: Size,
  { x, y }: Point
): number {
  let [nearest, least] = [-1, REACH ** 2];
  for (let row = 0; row < across.shares.length; row++) {
    const distance =
      (across.shares[row] * width - x) ** 2 + ((1 - up.shares[row]) * height - y) ** 2;
    if (distance < least) [nearest, least] = [row, distance];
  }
  return nearest;
}
