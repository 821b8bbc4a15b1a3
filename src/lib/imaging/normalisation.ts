import type { DisplayRange } from './contrast';
import { tallyInBins } from './histogram';
import type { Pixels } from './plane';

/** How aggressive normalisation looks for the body of a histogram. */
export interface BodySearch {
  /** How many bars the histogram has. */
  steps: number;
  /** A bar counts if it is at least this share of the tallest. */
  threshold: number;
  /** A bound is the outermost such bar that, with the `search_width` bars further in, makes this many. */
  repetitions: number;
  search_width: number;
  /** Each bound is then moved out by this many bars. */
  backlash: number;
}

export const USUAL_SEARCH: BodySearch = {
  steps: 100,
  threshold: 0.05,
  repetitions: 3,
  search_width: 5,
  backlash: 1
};

/** The bounds of the body of a histogram over `range`, or the whole range if it has none. A bar stands at its lower edge. */
export function bodyOf(
  counts: Float64Array,
  { start, end }: DisplayRange,
  search: BodySearch
): DisplayRange {
  const least = search.threshold * counts.reduce((a, b) => Math.max(a, b), 0);
  const tall = [...counts.keys()].filter((bar) => counts[bar] > 0 && counts[bar] >= least);
  const further = Math.max(0, search.repetitions - 1);
  const first = tall.find((bar, i) => tall[i + further] - bar <= search.search_width);
  const last = tall.findLast((bar, i) => bar - tall[i - further] <= search.search_width);
  if (first === undefined || last === undefined) return { start, end };
  const valueAt = (bar: number): number =>
    start + ((end - start) * Math.max(0, Math.min(counts.length, bar))) / counts.length;
  const lower = Math.max(0, first - search.backlash);
  return { start: valueAt(lower), end: valueAt(Math.max(lower + 1, last + search.backlash)) };
}

/** A display range that leaves out all but the body of the histogram. Undefined for a constant image. */
export function aggressiveContrast(samples: Pixels): DisplayRange | undefined {
  const finite = Float64Array.from(samples).filter(Number.isFinite);
  const range = {
    start: finite.reduce((a, b) => Math.min(a, b), Infinity),
    end: finite.reduce((a, b) => Math.max(a, b), -Infinity)
  };
  if (!(range.end > range.start)) return undefined;
  const counts = new Float64Array(USUAL_SEARCH.steps);
  tallyInBins(finite, counts, range.start, range.end);
  return bodyOf(counts, range, USUAL_SEARCH);
}
