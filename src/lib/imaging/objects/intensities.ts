import { tally } from '../histogram';
import { allocateLike, typeRange, type Pixels } from '../plane';

export const STATISTICS = ['mean', 'median', 'max', 'min', 'std', 'sum'] as const;
export type Statistics = Record<(typeof STATISTICS)[number], number>;

const NARROW_VALUES = 2 ** 16;
/** From here on, a count for each value takes less memory than the values. */
const COUNTED_FROM = 4 * NARROW_VALUES;
/** Below this, sorting is quicker than walking through counts. */
const SORTED_BELOW = 48;

const sharedCounts = new Uint32Array(NARROW_VALUES);

/** `counts` starts with that of the value `min`, and ends with that of the largest. */
function ofCounts(counts: Uint32Array | Float64Array, min: number, total: number): Statistics {
  let sum = 0;
  for (let i = 0; i < counts.length; i++) sum += counts[i] * i;
  const mean = sum / total;
  let [squares, seen, lower, upper] = [0, 0, 0, 0];
  for (let i = 0; i < counts.length; i++) {
    squares += counts[i] * (i - mean) * (i - mean);
    if (2 * seen < total) lower = i;
    if (2 * seen <= total) upper = i;
    seen += counts[i];
  }
  return {
    mean: min + mean,
    median: min + (lower + upper) / 2,
    max: min + counts.length - 1,
    min,
    std: Math.sqrt(squares / total),
    sum: sum + min * total
  };
}

function ofSorted(sorted: Pixels): Statistics {
  const { length } = sorted;
  let [sum, squares] = [0, 0];
  for (let i = 0; i < length; i++) sum += sorted[i];
  const mean = sum / length;
  // A sum of the squares themselves would lose digits on bright, flat objects.
  for (let i = 0; i < length; i++) squares += (sorted[i] - mean) ** 2;
  const max = sorted[length - 1];
  // A NaN sorts last, and makes every statistic NaN, as in NumPy.
  const poison = Number.isNaN(max) ? NaN : 0;
  const median = (sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2 + poison;
  return { mean, median, max, min: sorted[0] + poison, std: Math.sqrt(squares / length), sum };
}

function ofNarrow(values: Pixels, lowest: number): Statistics {
  let [min, max] = [NARROW_VALUES, 0];
  for (let i = 0; i < values.length; i++) {
    const bin = values[i] - lowest;
    sharedCounts[bin]++;
    if (bin < min) min = bin;
    if (bin > max) max = bin;
  }
  const statistics = ofCounts(sharedCounts.subarray(min, max + 1), min + lowest, values.length);
  sharedCounts.fill(0, min, max + 1);
  return statistics;
}

/** The values of one object in one channel, until all are there. The standard deviation is the population's. */
export class Intensities {
  private filled = 0;
  private readonly values: Pixels | undefined;
  private readonly counts: Float64Array | undefined;
  private readonly lowest: number;

  /** `model` has the values' type. */
  constructor(
    model: Pixels,
    private readonly pixels: number
  ) {
    [this.lowest] = typeRange(model);
    if (model.BYTES_PER_ELEMENT <= 2 && pixels >= COUNTED_FROM)
      this.counts = new Float64Array(NARROW_VALUES);
    else this.values = allocateLike(model, pixels);
  }

  /** Gives whether that was the last of them. */
  add(data: Pixels, start: number, stop: number): boolean {
    const { values, counts } = this;
    if (values) for (let from = start, to = this.filled; from < stop;) values[to++] = data[from++];
    else if (counts) tally(data.subarray(start, stop), counts, this.lowest);
    return (this.filled += stop - start) === this.pixels;
  }

  statistics(): Statistics {
    const { values, counts = new Float64Array(), pixels, lowest } = this;
    if (values)
      return values.BYTES_PER_ELEMENT <= 2 && pixels >= SORTED_BELOW
        ? ofNarrow(values, lowest)
        : ofSorted(values.sort());
    const first = counts.findIndex(Boolean);
    return ofCounts(
      counts.subarray(first, counts.findLastIndex(Boolean) + 1),
      first + lowest,
      pixels
    );
  }
}
