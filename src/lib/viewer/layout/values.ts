export type Value = string | number | null;

/** What people and spreadsheets put where a number is missing. */
const MISSING = /^(|-|–|na|n\/a|#n\/a|nan)$/i;
/** Such as `007`, or a barcode with more digits than a number holds. */
const IDENTIFIER = /^0\d+$|^\d{16,}$/;
const EXPONENT = '(e[+-]?\\d+)?';
const STYLES = [
  {
    mark: '.',
    pattern: new RegExp(
      `^[+-]?((\\d+|[1-9]\\d{0,2}([,'’ ]\\d{3})+)(\\.\\d*)?|\\.\\d+)${EXPONENT}$`,
      'i'
    )
  },
  {
    mark: ',',
    pattern: new RegExp(
      `^[+-]?((\\d+|[1-9]\\d{0,2}([.'’ ]\\d{3})+)(,\\d*)?|,\\d+)${EXPONENT}$`,
      'i'
    )
  }
];

function numberIn(cell: string, { mark, pattern }: (typeof STYLES)[number]): number | undefined {
  const text = cell
    .replace(/[！-ｚ]/g, (wide) => wide.normalize('NFKC'))
    .replace('−', '-')
    .replace(/\s/g, ' ');
  if (!pattern.test(text) || IDENTIFIER.test(text)) return undefined;
  const number = Number(text.replace(mark === '.' ? /[,'’ ]/g : /[.'’ ]/g, '').replace(',', '.'));
  return Number.isFinite(number) ? number : undefined;
}

/**
 * A column is numbers if all of it is. Its other cells show which mark is the decimal one, and where
 * they do not, it is refused: a dose must not be off a thousandfold. `mayBeContinental` is for files
 * with semicolons, in which `1.000` is as doubtful as `1,000`.
 */
export function valuesOf(name: string, cells: string[], mayBeContinental: boolean): Value[] {
  const present = cells.filter((cell) => !MISSING.test(cell));
  const fitting = STYLES.filter((style) =>
    present.every((cell) => numberIn(cell, style) !== undefined)
  );
  if (fitting.length === 0 || present.length === 0) {
    const readings = present.map((cell) => STYLES.map((style) => numberIn(cell, style)));
    if (
      present.length === 0 ||
      readings.some((both) => both.every((number) => number === undefined))
    )
      return cells.map((cell) => cell || null);
    const [point, comma] = [1, 0].map(
      (other) => present[readings.findIndex((both) => both[other] === undefined)]
    );
    throw new Error(
      `"${name}" has both a decimal point (${point}) and a decimal comma (${comma}). Use one of them throughout.`
    );
  }
  const doubtful = present.find(
    (cell) =>
      (mayBeContinental || cell.includes(',')) &&
      new Set(fitting.map((style) => numberIn(cell, style))).size > 1
  );
  if (doubtful) {
    const [a, b] = fitting
      .map((style) => numberIn(doubtful, style) as number)
      .sort((x, y) => x - y);
    throw new Error(
      `In "${name}", ${doubtful} could mean ${a} or ${b}. Write it without a thousands separator, or with one more decimal.`
    );
  }
  return cells.map((cell) => numberIn(cell, fitting[0]) ?? null);
}
