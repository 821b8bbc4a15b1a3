export const ascending = (values: Iterable<number>): number[] =>
  [...new Set(values)].sort((a, b) => a - b);

/** Drops noise such as 0.30000000000000004, which changing units or subtracting positions leaves. */
export const tidy = (value: number, digits = 12): number => Number(value.toPrecision(digits));

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Where or when a plane was taken, and its place in its series. */
export type Stop = [rank: number, position: number];

function stepsBetween(stops: Stop[]): number[] {
  const known = [...new Map(stops)]
    .filter(([, at]) => Number.isFinite(at))
    .sort(([a], [b]) => a - b);
  return known.slice(1).map(([rank, at], i) => Math.abs(at - known[i][1]) / (rank - known[i][0]));
}

/** The mean distance between neighbours, if they lie apart. */
export function meanStep(stops: Stop[]): number | undefined {
  const steps = stepsBetween(stops);
  const mean = steps.reduce((sum, step) => sum + step, 0) / steps.length;
  return mean > 0 ? tidy(mean, 6) : undefined;
}

/** Stage positions are rounded to 0.1 µm. */
export function unevenStepWarnings(stops: Stop[]): string[] {
  const mean = meanStep(stops) ?? 0;
  return stepsBetween(stops).some((step) => Math.abs(step - mean) > 0.11)
    ? [`The z planes are unevenly spaced. Their mean step, ${mean} µm, is recorded.`]
    : [];
}

/**
 * The numbers that the images of an acquisition have in common along an axis, so that one which
 * lacks a plane keeps the others in their places. None, if each image has numbers of its own.
 */
export function sharedNumbers(images: number[][]): number[] {
  const all = ascending(images.flat());
  return images.some((own) => 2 * new Set(own).size > all.length) ? all : [];
}

/** With the gaps filled, unless they are most of it. */
export function countedThrough(numbers: number[]): number[] {
  const known = ascending(numbers);
  const span = (known.at(-1) ?? 0) - known[0] + 1;
  return span <= 2 * known.length ? range(span).map((i) => known[0] + i) : known;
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

export const inSeconds = (
  time: number | undefined,
  unit: string | null | undefined
): number | undefined => time && tidy(time * (SECONDS.get(unit ?? '') ?? 1));
