/** The same for every way that people write a well: `B03`, `b3`, `B/03` or `B 3`. */
export const comparableWell = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/(?<!\d)0+(?=\d)/g, '');

/** Rows can be numbers too, so the two parts are kept apart. */
export const wellKey = (row: unknown, column: unknown): string =>
  `${comparableWell(String(row))}/${comparableWell(String(column))}`;
