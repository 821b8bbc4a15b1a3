const BINS = 64;

/** Counts in 64 equal bins from `min` to `max`. Values beyond, and NaN, are left out. */
export function histogram(samples: Float64Array, min: number, max: number): number[] {
  const counts = Array<number>(BINS).fill(0);
  for (const value of samples) {
    if (value >= min && value <= max)
      counts[Math.min(BINS - 1, Math.floor((BINS * (value - min)) / (max - min)))]++;
  }
  return counts;
}

/** An SVG path, 64 wide and 1 high. Heights are logarithmic, or the background would flatten the rest. */
export function histogramPath(samples: Float64Array, min: number, max: number): string {
  const heights = histogram(samples, min, max).map((count) => Math.log1p(count));
  const tallest = Math.max(...heights) || 1;
  return `M0 1${heights.map((height) => `V${(1 - height / tallest).toFixed(3)}h1`).join('')}V1z`;
}
