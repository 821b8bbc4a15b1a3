export const ascending = (values: Iterable<number>): number[] =>
  [...new Set(values)].sort((a, b) => a - b);

/** Drops noise such as 0.30000000000000004, which changing units or subtracting positions leaves. */
export const tidy = (value: number, digits = 12): number => Number(value.toPrecision(digits));

export function stepsBetween(positions: number[]): number[] {
  const values = ascending(positions);
  return values.slice(1).map((value, i) => value - values[i]);
}

/** The mean distance between neighbouring positions, or 1 if there is none. */
export function meanStep(positions: number[]): number {
  const steps = stepsBetween(positions);
  const mean = steps.reduce((sum, step) => sum + step, 0) / steps.length;
  return mean > 0 ? tidy(mean, 6) : 1;
}

/** Stage positions are rounded to 0.1 µm. */
export function unevenStepWarnings(positions: number[]): string[] {
  const mean = meanStep(positions);
  return stepsBetween(positions).some((step) => Math.abs(step - mean) > 0.11)
    ? [`The z planes are unevenly spaced. Their mean step, ${mean} µm, is recorded.`]
    : [];
}

export const longestOf = <T>(series: Iterable<T[]>): T[] =>
  [...series].reduce((a, b) => (b.length > a.length ? b : a), []);

const SECONDS = new Map([
  ['microsecond', 1e-6],
  ['µs', 1e-6],
  ['millisecond', 1e-3],
  ['ms', 1e-3],
  ['msec', 1e-3],
  ['minute', 60],
  ['min', 60],
  ['hour', 3600],
  ['h', 3600],
  ['day', 86_400],
  ['d', 86_400]
]);

export const inSeconds = (time: number, unit: string | null | undefined): number =>
  tidy(time * (SECONDS.get(unit ?? '') ?? 1));
