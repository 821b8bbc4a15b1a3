/** The value at `fraction` of the way through the sorted values, rounding down; 0 for none. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  if (values.length === 0) return 0;
  return Float64Array.from(values).sort()[Math.floor(fraction * (values.length - 1))];
}

/** The smallest value that, with all below it, carries half of the total weight; 0 for none. */
export function weightedMedian<T>(
  items: readonly T[],
  value: (item: T) => number,
  weight: (item: T) => number
): number {
  let remaining = items.reduce((sum, item) => sum + weight(item), 0) / 2;
  for (const item of [...items].sort((a, b) => value(a) - value(b))) {
    remaining -= weight(item);
    if (remaining <= 0) return value(item);
  }
  return 0;
}
