/** Gives a function that returns its last value again while the new one is alike, so that nothing redraws. */
export function steady<T>(areAlike: (a: T, b: T) => boolean): (value: T) => T {
  let last: T | undefined;
  return (value) => (last = last !== undefined && areAlike(last, value) ? last : value);
}
