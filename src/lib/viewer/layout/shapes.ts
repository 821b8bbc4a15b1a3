import { columnIn, rowIn, wellIn, type Well } from './wells';

// The two shapes that a layout comes in. Each reader gives undefined for rows of another shape.

export interface Row {
  /** From 1, as a spreadsheet counts. */
  number: number;
  cells: string[];
}

/** One cell of a layout, still as text. */
export interface Entry extends Well {
  condition: string;
  text: string;
  /** Tells apart the rows of one well in a multiplexed plate. */
  acquisition?: string;
  /** The number of its row in the file. */
  line: number;
}

const HEADINGS = {
  well: /^(destination[\s_]*)?wells?([\s_.-]*(id|name|position|pos|location|address))?$|^position$/i,
  row: /^(well[\s_]*)?rows?$/i,
  column: /^(well[\s_]*)?col(umn)?s?$/i
};

const unnamed = (position: number): string =>
  position === 0 ? 'Condition' : `Condition ${position + 1}`;
const filled = ({ cells }: Row): string[] => cells.filter(Boolean);

function requireDistinct(names: string[]): void {
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new Error(`Two conditions are named "${twice}". Rename one of them.`);
}

/** Where the wells are: under a heading that says so, or in the first column that holds nothing else. */
function findWells(
  rows: Row[]
): { header: Row | undefined; body: Row[]; places: number[] } | undefined {
  for (const [at, header] of rows.entries()) {
    const [well, row, column] = Object.values(HEADINGS).map((pattern) =>
      header.cells.findIndex((cell) => pattern.test(cell))
    );
    const places = well >= 0 ? [well] : row >= 0 && column >= 0 && [row, column];
    const isGridCorner = gridColumns(header) !== undefined;
    if (places && !isGridCorner) return { header, body: rows.slice(at + 1), places };
  }
  for (let place = 0; place < (rows.at(-1)?.cells.length ?? 0); place++) {
    const start = rows.findLastIndex(({ cells }) => !wellIn(cells[place] ?? '')) + 1;
    // A title takes a line or two, and the last line of a grid may look like a well by chance.
    if (start === rows.length || start > 4 || rows.slice(0, start).some(gridColumns)) continue;
    const above = rows[start - 1];
    const isHeader =
      above && filled(above).length > 0 && above.cells.some((cell, i) => cell && i !== place);
    return { header: isHeader ? above : undefined, body: rows.slice(start), places: [place] };
  }
  return undefined;
}

export function readList(rows: Row[]): Entry[] | undefined {
  const found = findWells(rows);
  if (!found) return undefined;
  const { header, places } = found;
  const body = found.body.filter(({ cells }) => cells.join() !== header?.cells.join());
  const width = header ? header.cells.length : Math.max(...body.map(({ cells }) => cells.length));
  const isPlace = (i: number): boolean =>
    places.includes(i) ||
    Object.values(HEADINGS).some((pattern) => pattern.test(header?.cells[i] ?? ''));
  const positions = Array.from({ length: width }, (_, i) => i).filter(
    (i) =>
      !isPlace(i) &&
      (header
        ? header.cells[i] || (i > places[0] && body.some(({ cells }) => cells[i]))
        : body.some(({ cells }) => cells[i]))
  );
  if (positions.length === 0)
    throw new Error(
      'The list has wells but no conditions. Add a column beside them, such as "Drug".'
    );
  const names = positions.map((position, i) => header?.cells[position] || unnamed(i));
  requireDistinct(names);
  const round = names.findIndex((name) => /^acquisition$/i.test(name));
  if (round >= 0) names[round] = 'acquisition';

  return body.flatMap(({ number, cells }) => {
    const typed = places.map((place) => cells[place] ?? '');
    const [row, column] = [rowIn(typed[0]), columnIn(typed[1] ?? '')];
    const well = typed.length === 1 ? wellIn(typed[0]) : row && column && { row, column };
    if (!well) {
      const problem = typed.join('') ? `"${typed.join(' ')}" is not a well` : 'the well is missing';
      throw new Error(`In row ${number}, ${problem}. Write one well on each row, such as B03.`);
    }
    if (cells.slice(width).some(Boolean))
      throw new Error(
        `Row ${number} has more cells than there are headings. If a value holds a comma, put it in quotes.`
      );
    const acquisition = cells[positions[round]];
    return positions.map((position, i) => ({
      ...well,
      condition: names[i],
      text: cells[position] ?? '',
      acquisition,
      line: number
    }));
  });
}

/** The heading of a grid: column numbers that count up, after the place for the row letters. */
function gridColumns({ cells }: Row): { start: number; columns: string[] } | undefined {
  const start = cells.findIndex(columnIn);
  const columns = cells.slice(start, cells.findLastIndex(Boolean) + 1).map(columnIn);
  const counts = columns.every((column, i) => Number(column) === Number(columns[0]) + i);
  const before = cells.slice(0, start).filter(Boolean);
  const isData = before.some((cell) => /^[A-Z]{1,2}$/i.test(cell) || wellIn(cell));
  return start >= 0 && counts && before.length <= 1 && !isData
    ? { start, columns: columns as string[] }
    : undefined;
}

export function readGrids(rows: Row[]): Entry[] | undefined {
  const grids: { corner: string; title: string; entries: Omit<Entry, 'condition'>[] }[] = [];
  let [heading, title] = [undefined as ReturnType<typeof gridColumns>, ''];
  for (const row of rows) {
    const { number, cells } = row;
    // Some programs leave out the corner cell, so the numbers start above the letters.
    const first = Math.max(1, heading?.start ?? 1);
    const letter = cells[first - 1] ?? '';
    const next = gridColumns(row);
    if (next) {
      heading = next;
      const corner = cells.slice(0, next.start).join('');
      const isName = /\p{L}/u.test(corner) && !/^(wells?|rows?)\b/i.test(corner);
      grids.push({ corner: isName ? corner : '', title, entries: [] });
      title = '';
    } else if (heading && /^[A-Z]{1,2}$/i.test(letter)) {
      if (cells.slice(first + heading.columns.length).some(Boolean))
        throw new Error(
          `Row ${number} has more cells than the grid has columns. If a value holds a comma, put it in quotes. Put grids below one another.`
        );
      grids[grids.length - 1].entries.push(
        ...heading.columns.map((column, i) => ({
          row: letter.toUpperCase(),
          column,
          text: cells[first + i] ?? '',
          line: number
        }))
      );
    } else if (heading && filled(row).length > 1) {
      throw new Error(`Row ${number} of the grid does not start with a row letter, such as B.`);
    } else {
      title = filled(row)[0];
    }
  }
  const used = grids.filter(({ entries }) => entries.length > 0);
  // The title above a lone grid is usually that of the experiment.
  const names = used.map(
    ({ corner, title }, i) => corner || (used.length > 1 && title) || unnamed(i)
  );
  requireDistinct(names);
  return used.length > 0
    ? used.flatMap(({ entries }, i) => entries.map((entry) => ({ ...entry, condition: names[i] })))
    : undefined;
}
