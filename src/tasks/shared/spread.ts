/** Up to `count` of the items, evenly spread. */
export function spreadOver<T>(items: T[], count: number): T[] {
  const length = Math.min(count, items.length);
  return Array.from(
    { length },
    (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, length - 1))]
  );
}
