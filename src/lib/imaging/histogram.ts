import { holdsFloats, type Pixels } from './plane';

/** Gives `visit` all the values, in any number of parts. It can be called again. */
export type Scan = (visit: (values: Pixels) => void) => Promise<void>;

export interface Histogram {
  counts: Float64Array;
  /** The value that each count stands for. */
  valueOf(bin: number): number;
}

const FLOAT_BINS = 256;
/** Integers over a wider range are binned, as floats are. */
const MOST_BINS = 2 ** 22;

/** Of the values that are numbers, and finite. */
async function rangeOf(scan: Scan): Promise<[min: number, max: number]> {
  let [min, max] = [Infinity, -Infinity];
  await scan((values) => {
    let [low, high] = [min, max];
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
    [min, max] = [low, high];
  });
  return [min, max];
}

/** Adds one to `counts[value - lowest]` for each value. */
export function tally(values: Pixels, counts: Float64Array | Uint32Array, lowest: number): void {
  for (let i = 0; i < values.length; i++) counts[values[i] - lowest]++;
}

/** `bins` equal bins from `min` to `max`. The last includes its upper edge. */
export function tallyInBins(
  values: Pixels,
  counts: Float64Array,
  min: number,
  max: number,
  weights?: Float64Array
): void {
  const scale = counts.length / (max - min);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= min && value <= max)
      counts[Math.min(counts.length - 1, Math.floor((value - min) * scale))] += weights
        ? weights[i]
        : 1;
  }
}

/** As scikit-image makes it: a bin for each integer, or 256 bins for floats. `model` has the values' type. */
export async function histogramOf(scan: Scan, model: Pixels): Promise<Histogram> {
  const isNarrow = model.BYTES_PER_ELEMENT <= 2;
  const [min, max] = isNarrow ? [-(2 ** 15), 2 ** 16 - 1] : await rangeOf(scan);
  if (!(max > min)) return { counts: Float64Array.of(1), valueOf: () => max };
  if (!holdsFloats(model) && max - min < MOST_BINS) {
    const counts = new Float64Array(max - min + 1);
    await scan((values) => tally(values, counts, min));
    return { counts, valueOf: (bin) => min + bin };
  }
  const counts = new Float64Array(holdsFloats(model) ? FLOAT_BINS : MOST_BINS);
  await scan((values) => tallyInBins(values, counts, min, max));
  return { counts, valueOf: (bin) => min + ((bin + 0.5) * (max - min)) / counts.length };
}

/**
 * Otsu's threshold: what is above it is foreground. Pixels are counted in 32-bit floats, as in
 * scikit-image, since near a tie that rounding decides between two neighbouring values.
 */
export function otsuThreshold({ counts, valueOf }: Histogram): number {
  const [first, last] = [counts.findIndex(Boolean), counts.findLastIndex(Boolean)];
  const [weightsAbove, meansAbove] = [new Float32Array(last + 2), new Float64Array(last + 2)];
  for (let bin = last, sum = 0; bin > first; bin--) {
    const count = Math.fround(counts[bin]);
    weightsAbove[bin] = weightsAbove[bin + 1] + count;
    meansAbove[bin] = (sum += count * valueOf(bin)) / weightsAbove[bin];
  }
  let [best, greatest] = [last, -1];
  for (let bin = first, weight = 0, sum = 0; bin < last; bin++) {
    const count = Math.fround(counts[bin]);
    weight = Math.fround(weight + count);
    sum += count * valueOf(bin);
    const variance =
      Math.fround(weight * weightsAbove[bin + 1]) * (sum / weight - meansAbove[bin + 1]) ** 2;
    if (variance > greatest) [best, greatest] = [bin, variance];
  }
  return valueOf(best);
}
