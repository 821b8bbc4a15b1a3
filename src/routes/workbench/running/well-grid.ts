export interface WellGrid {
  rows: string[];
  columns: number[];
  /** By row and column. Undefined where the plate has no image. */
  cells: (string | undefined)[][];
}

export interface Cell {
  row: number;
  column: number;
}

/** Undefined unless the wells are named like B03, and each has a place of its own. */
export function gridOf(wells: unknown[]): WellGrid | undefined {
  const places = wells.flatMap((well) => {
    const parts = typeof well === 'string' && /^([A-Za-z]{1,2})(\d{1,3})$/.exec(well);
    return parts ? { well: parts[0], row: parts[1], column: Number(parts[2]) } : [];
  });
  const byPlace = new Map(places.map(({ well, row, column }) => [`${row} ${column}`, well]));
  if (wells.length === 0 || byPlace.size < wells.length) return undefined;
  const rows = [...new Set(places.map(({ row }) => row))].sort(
    (a, b) => a.length - b.length || a.localeCompare(b, 'en')
  );
  const columns = [...new Set(places.map(({ column }) => column))].sort((a, b) => a - b);
  return {
    rows,
    columns,
    cells: rows.map((row) => columns.map((column) => byPlace.get(`${row} ${column}`)))
  };
}

/** The wells in the rectangle between two cells. A header is at -1, and stands for its whole line. */
export function wellsBetween({ cells }: WellGrid, a: Cell, b: Cell): string[] {
  const span = (from: number, to: number): [number, number] =>
    Math.min(from, to) < 0 ? [0, Infinity] : [Math.min(from, to), Math.max(from, to) + 1];
  return cells
    .slice(...span(a.row, b.row))
    .flatMap((row) => row.slice(...span(a.column, b.column)).flatMap((well) => well ?? []));
}

/** Adds `wells`, or takes them out if all are there already. */
export function toggled<T>(chosen: T[], wells: T[]): T[] {
  const [have, given] = [new Set(chosen), new Set(wells)];
  return wells.every((well) => have.has(well))
    ? chosen.filter((well) => !given.has(well))
    : [...have, ...wells.filter((well) => !have.has(well))];
}
