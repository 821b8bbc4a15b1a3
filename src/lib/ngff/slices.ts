/** One index, or a range as NumPy writes it. */
export type Slice = number | { start?: number; stop?: number; step: number };

/** The indices that a slice takes: `count` of them, from `start` on. */
export interface Span {
  start: number;
  step: number;
  count: number;
}

/** Takes `?slices=[0, :100]` off a path or a URL, and leaves the rest of a query in place. */
export function splitSlices(source: string): { path: string; slices: string | undefined } {
  const match = /([?&])slices=([^&]*)(&?)/.exec(source);
  if (!match) return { path: source, slices: undefined };
  const slices = match[2].replace(/%(5B|5D|3A|2C|20)/gi, decodeURIComponent);
  return { path: source.replace(match[0], match[3] && match[1]), slices };
}

export function parseSlices(text: string): Slice[] {
  const refuse = (): never => {
    throw new Error(
      `The slices "${text}" cannot be read. Write an index or start:stop:step for each axis, as in [0, :100].`
    );
  };
  const inner = /^\[(.*?),?\]$/.exec(text.replace(/\s/g, ''))?.[1] ?? refuse();
  return (inner ? inner.split(',') : []).map((part) => {
    if (/^-?\d+$/.test(part)) return Number(part);
    const match = /^(-?\d+)?:(-?\d+)?(?::(-?\d+)?)?$/.exec(part) ?? refuse();
    const [start, stop, step = 1] = match.slice(1).map((each) => (each ? Number(each) : undefined));
    return step === 0 ? refuse() : { start, stop, step };
  });
}

/** By NumPy's rules: negative numbers count from the end, and a range is cut to fit. */
export function spanOf(slice: Slice, length: number, axis: string): Span {
  const fromEnd = (index: number): number => (index < 0 ? index + length : index);
  const refuse = (): never => {
    throw new Error(
      `The slices take nothing along the axis "${axis}", whose indices run from 0 to ${length - 1}.`
    );
  };
  if (typeof slice === 'number') {
    return slice >= -length && slice < length
      ? { start: fromEnd(slice), step: 1, count: 1 }
      : refuse();
  }
  const { step } = slice;
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const bound = (index: number | undefined, absent: number): number =>
    index === undefined ? absent : Math.min(highest, Math.max(lowest, fromEnd(index)));
  const start = bound(slice.start, step > 0 ? lowest : highest);
  const count = Math.ceil((bound(slice.stop, step > 0 ? highest : lowest) - start) / step);
  return count > 0 ? { start, step, count } : refuse();
}
