import type { DisplayRange } from '$lib/imaging/contrast';
import { roundToPower } from '../format';
import type { Field, Frame, Part } from './frame';
import type { Statistic } from './settings';

/** The images of one well. Outside a plate there is one such group, with no well. */
export function partsByWell({ parts }: Frame): Part[][] {
  const wells = new Map<string | undefined, Part[]>();
  for (const part of parts)
    wells.set(part.well?.name, [...(wells.get(part.well?.name) ?? []), part]);
  return [...wells.values()];
}

export function countIn(parts: Part[], selection: Uint8Array | undefined): number {
  let count = 0;
  for (const { start, end } of parts)
    for (let row = start; row < end; row++) count += selection?.[row] ?? 1;
  return count;
}

/** The selected values that are not missing. */
export function valuesIn(
  parts: Part[],
  { values }: Field,
  selection: Uint8Array | undefined
): Float64Array {
  const found = new Float64Array(countIn(parts, undefined));
  let count = 0;
  for (const { start, end } of parts) {
    for (let row = start; row < end; row++)
      if (selection?.[row] !== 0 && !Number.isNaN(values[row])) found[count++] = values[row];
  }
  return found.subarray(0, count);
}

/** Neumaier's sum, which does not lose small terms beside large ones. */
function sumOf(values: Float64Array): number {
  let [sum, lost] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const next = sum + values[i];
    lost += Math.abs(sum) >= Math.abs(values[i]) ? sum - next + values[i] : values[i] - next + sum;
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}

/** As in pandas: with no values, the sum is 0 and the others are NaN. It reorders `values`. */
export function summarise(values: Float64Array, statistic: Exclude<Statistic, 'count'>): number {
  if (statistic !== 'median') return sumOf(values) / (statistic === 'mean' ? values.length : 1);
  const half = values.sort().length / 2;
  return half % 1 ? values[half - 0.5] : (values[half - 1] + values[half]) / 2;
}

const RANGE_SAMPLES = 20_000;

/** From the 1st to the 99th percentile of a sample, so that a few outliers do not take all the colours. */
export function usualRange(values: Float64Array): DisplayRange {
  const step = Math.floor(values.length / RANGE_SAMPLES) | 1;
  const sample = Float64Array.from(
    { length: Math.ceil(values.length / step) },
    (_, i) => values[i * step]
  )
    .filter(Number.isFinite)
    .sort();
  const at = (share: number): number => sample[Math.round(share * (sample.length - 1))] ?? 0;
  const [low, high] = at(0.99) > at(0.01) ? [at(0.01), at(0.99)] : [at(0), at(1)];
  if (low === high) return { start: low, end: low + (Math.abs(low) || 1) };
  // The ends are shown and can be typed, so they are rounded to a thousandth of the range or finer.
  const power = Math.floor(Math.log10(high - low)) - 3;
  return { start: roundToPower(low, power), end: roundToPower(high, power) };
}
