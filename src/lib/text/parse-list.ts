/** One item on each line. `separator` is for items that cannot hold a comma or a space. */
export const itemsIn = (typed: string, separator = /\n/): string[] => [
  ...new Set(
    typed
      .split(separator)
      .map((item) => item.trim())
      .filter(Boolean)
  )
];
