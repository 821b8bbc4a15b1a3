import { bisectRight } from './order';
import { cellAt, type Frame, type Part } from './frame';
import type { ObjectRef } from './settings';

/** Gives the row of an id, or -1. */
type Lookup = (id: number | string) => number;

function lookupIn({ index: { values, names } }: Frame, { start, end }: Part): Lookup {
  let highest = 0;
  for (let row = start; row < end; row++)
    highest = values[row] >= 0 && values[row] % 1 === 0 ? Math.max(highest, values[row]) : Infinity;
  // Going backwards, the first of two rows with one id wins.
  if (!names && highest < 4 * (end - start) + 1024) {
    const rows = new Int32Array(highest + 1).fill(-1);
    for (let row = end - 1; row >= start; row--) rows[values[row]] = row;
    return (id) => rows[Number(id)] ?? -1;
  }
  const rows = new Map<number | string, number>();
  for (let row = end - 1; row >= start; row--)
    rows.set(names ? names[values[row]] : values[row], row);
  return (id) => rows.get(names ? String(id) : Number(id)) ?? -1;
}

/** Matches objects and rows through each table's index, never by their order. */
export class RowFinder {
  private readonly parts: Map<string, Part>;
  private readonly ends: Float64Array;
  private readonly lookups = new Map<string, Lookup>();

  constructor(private readonly frame: Frame) {
    this.parts = new Map(frame.parts.map((part) => [part.path, part]));
    this.ends = Float64Array.from(frame.parts, ({ end }) => end);
  }

  inImage(path: string): Lookup {
    const part = this.parts.get(path);
    if (part && !this.lookups.has(path)) this.lookups.set(path, lookupIn(this.frame, part));
    return this.lookups.get(path) ?? (() => -1);
  }

  rowOf({ image, id }: ObjectRef): number {
    return this.inImage(image)(id);
  }

  partAt(row: number): Part {
    return this.frame.parts[bisectRight(this.ends, row)];
  }

  objectAt(row: number): ObjectRef {
    return { image: this.partAt(row).path, id: String(cellAt(this.frame.index, row)) };
  }
}
