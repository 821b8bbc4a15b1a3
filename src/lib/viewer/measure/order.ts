/** How many of the sorted values are at most `value`. NaN sorts last, and is never counted. */
export function bisectRight(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The rows in the order of their values. Ties keep their order, and missing values come last. Sorting
 * the bare values and then placing each row is several times quicker than a sort with a comparator.
 */
export function sortedRows(values: Float64Array, isDescending: boolean): Uint32Array {
  const keys = isDescending ? values.map((value) => -value) : values;
  const sorted = keys.slice().sort();
  const [order, taken] = [new Uint32Array(keys.length), new Uint32Array(keys.length + 1)];
  for (let row = keys.length - 1; row >= 0; row--) {
    const end = Number.isNaN(keys[row]) ? keys.length : bisectRight(sorted, keys[row]);
    order[end - ++taken[end]] = row;
  }
  return order;
}
