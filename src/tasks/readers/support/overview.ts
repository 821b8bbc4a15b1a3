const MOST_PIXELS = 2 ** 24;

/** The coarsest of `levels` that is at least `edge` pixels long, or else the finest. None if that is large. */
export function levelForOverview<Level>(
  levels: Level[],
  sizeOf: (level: Level) => Record<'x' | 'y', number>,
  edge: number
): Level | undefined {
  const lengthOf = (level: Level): number => Math.max(sizeOf(level).x, sizeOf(level).y);
  const sorted = levels.toSorted((a, b) => lengthOf(a) - lengthOf(b));
  const level = sorted.find((each) => lengthOf(each) >= edge) ?? sorted.at(-1);
  return level && sizeOf(level).x * sizeOf(level).y <= MOST_PIXELS ? level : undefined;
}
