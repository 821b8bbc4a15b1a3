import { columnOf, type Cell } from '$lib/ngff/tables/columns';
import type { Conditions } from '$lib/ngff/tables/conditions';
import type { Column, Table } from '$lib/ngff/tables/table';
import { compareNames } from '$lib/text/names';

/** One image's table, with what is known of the image. */
export interface ImageTable {
  path: string;
  /** Absent outside a plate. */
  well?: { name: string; row: string; column: string };
  conditions: Conditions;
  table: Table;
  units?: Record<string, string>;
}

export interface FieldInfo {
  name: string;
  kind: Column['kind'];
  origin: 'place' | 'layout' | 'index' | 'table';
  unit?: string;
}

/** A column over all images. Text is held as positions in the sorted `names`, so that all is numbers. */
export interface Field extends FieldInfo {
  /** NaN where it is missing. */
  values: Float64Array;
  names?: string[];
  /** For what belongs to an image, its value for each part, also one without rows. */
  ofParts?: Float64Array;
}

/** The rows of one image. */
export interface Part extends Pick<ImageTable, 'path' | 'well'> {
  position: number;
  start: number;
  end: number;
}

/** The tables of many images, one below the other. */
export interface Frame {
  count: number;
  parts: Part[];
  fields: Map<string, Field>;
  index: Field;
}

/** A collator is too slow for more. */
const MOST_COLLATED = 10_000;

/** `pieces` are columns with the row at which each starts. */
function stack(
  pieces: [start: number, Column][],
  count: number
): Pick<Field, 'kind' | 'values' | 'names'> {
  const values = new Float64Array(count);
  // An empty table's columns say nothing about their kind.
  const telling = pieces.filter(([, column]) => column.values.length > 0);
  if (telling.reduce((sum, [, column]) => sum + column.values.length, 0) < count) values.fill(NaN);
  const kinds = new Set((telling.length > 0 ? telling : pieces).map(([, { kind }]) => kind));
  if (!kinds.has('text')) {
    for (const [start, column] of telling) values.set(column.values as ArrayLike<number>, start);
    return { kind: kinds.size === 1 ? [...kinds][0] : 'float', values };
  }
  const textOf = (value: unknown): string => (Number.isNaN(value) ? '' : String(value));
  const texts = telling.map(([, column]) =>
    column.kind === 'text' ? column.values : Array.from(column.values, textOf)
  );
  const distinct = new Set<string>();
  for (const each of texts) for (const text of each) if (text) distinct.add(text);
  const names = [...distinct].sort(distinct.size > MOST_COLLATED ? undefined : compareNames);
  const codes = new Map(names.map((name, code) => [name, code]));
  telling.forEach(([start], i) =>
    texts[i].forEach((text, row) => (values[start + row] = codes.get(text) ?? NaN))
  );
  return { kind: 'text', values, names };
}

export const fieldOfCells = (
  cells: (Cell | undefined)[]
): Pick<Field, 'kind' | 'values' | 'names'> => stack([[0, columnOf('', cells)]], cells.length);

export function joinTables(images: ImageTable[]): Frame {
  let count = 0;
  const parts = images.map(({ path, well, table }, position): Part => {
    const start = count;
    return { path, well, position, start, end: (count += table.index.values.length) };
  });
  const fields = new Map<string, Field>();
  const measured = new Set(
    images.flatMap(({ table }) => [table.index, ...table.columns].map(({ name }) => name))
  );
  const add = (wanted: string, field: Omit<Field, 'name'>): Field => {
    let name = wanted;
    while (fields.has(name) || (field.origin === 'layout' && measured.has(name)))
      name += ` (${field.origin})`;
    return fields.set(name, { ...field, name }).get(name) as Field;
  };
  const addForImages = (
    name: string,
    origin: Field['origin'],
    cellOf: (image: ImageTable) => Cell | undefined
  ): void => {
    const small = fieldOfCells(images.map(cellOf));
    const values = new Float64Array(count);
    parts.forEach(({ start, end }, i) => values.fill(small.values[i], start, end));
    add(name, { ...small, origin, values, ofParts: small.values });
  };

  if (parts.some(({ well }) => well)) {
    addForImages('well', 'place', ({ well }) => well?.name);
    for (const name of ['row', 'column'] as const)
      addForImages(name, 'place', ({ well }) => well?.[name]);
  }
  if (parts.some(({ path }) => path))
    addForImages('path_in_well', 'place', ({ path }) => path.split('/').at(-1));
  for (const name of new Set(images.flatMap(({ conditions }) => [...conditions.keys()])))
    addForImages(name, 'layout', ({ conditions }) => conditions.get(name));
  const indices = images.map(({ table }, i): [number, Column] => [parts[i].start, table.index]);
  const index = add(indices[0]?.[1].name ?? 'label', { ...stack(indices, count), origin: 'index' });

  const columns = new Map<string, [number, Column][]>();
  images.forEach(({ table }, i) => {
    for (const column of table.columns) {
      const piece: [number, Column] = [parts[i].start, column];
      if (!columns.get(column.name)?.push(piece)) columns.set(column.name, [piece]);
    }
  });
  const units = new Map(Object.entries(images[0]?.units ?? {}));
  for (const [name, pieces] of columns)
    add(name, { ...stack(pieces, count), origin: 'table', unit: units.get(name) });
  return { count, parts, fields, index };
}

export function cellAt({ kind, values, names }: Field, row: number): Cell {
  const value = values[row];
  if (Number.isNaN(value)) return null;
  return names ? names[value] : kind === 'boolean' ? value === 1 : value;
}

/** What a well has of a field of images. If its images differ, their values are joined. */
export function cellOfWell(field: Field, parts: Part[]): Cell {
  const ofParts = { ...field, values: field.ofParts ?? new Float64Array() };
  const cells = [...new Set(parts.map(({ position }) => cellAt(ofParts, position)))].filter(
    (cell) => cell !== null
  );
  return cells.length > 1 ? cells.join(' + ') : (cells[0] ?? null);
}
