import type { Patch } from '../patch';

/** A run is a stretch of one row that belongs to one object. It takes four numbers: its row, and then these. */
export const START = 1;
export const STOP = 2;
export const ID = 3;
export const RUN = 4;

/** Runs in the order of their rows, and from left to right. Objects take a small part of the memory of their pixels. */
export type Runs = Uint32Array;

export class RunList {
  private data = new Uint32Array(64 * RUN);
  private length = 0;

  get runs(): Runs {
    return this.data.subarray(0, this.length);
  }

  add(row: number, start: number, stop: number, id: number): void {
    if (this.length === this.data.length) {
      const larger = new Uint32Array(2 * this.length);
      larger.set(this.data);
      this.data = larger;
    }
    const { data, length } = this;
    data[length] = row;
    data[length + START] = start;
    data[length + STOP] = stop;
    data[length + ID] = id;
    this.length += RUN;
  }
}

/** Of every value but zero. */
export function runsOfLabels({ data, x, y, width, height }: Patch): Runs {
  const list = new RunList();
  for (let row = 0; row < height; row++) {
    const first = row * width;
    for (let at = first, end = first + width; at < end;) {
      while (at < end && data[at] === 0) at++;
      if (at === end) break;
      const start = at;
      const id = data[at++];
      while (at < end && data[at] === id) at++;
      if (id >>> 0 !== id)
        throw new Error(
          `A label image holds the value ${id}. Ids must be whole numbers from 0 to 4,294,967,295.`
        );
      list.add(y + row, x + start - first, x + at - first, id);
    }
  }
  return list.runs;
}

/** Of the values above `threshold`, with 0 for their id. */
export function runsAbove({ data, x, y, width, height }: Patch, threshold: number): Runs {
  const list = new RunList();
  for (let row = 0; row < height; row++) {
    const first = row * width;
    for (let at = first, end = first + width; at < end;) {
      while (at < end && !(data[at] > threshold)) at++;
      const start = at;
      while (at < end && data[at] > threshold) at++;
      if (at > start) list.add(y + row, x + start - first, x + at - first, 0);
    }
  }
  return list.runs;
}

/** Gives each run the id that `idOf` makes of its own, and drops those that get 0. */
export function relabelled(runs: Runs, idOf: (id: number) => number): Runs {
  const list = new RunList();
  for (let at = 0; at < runs.length; at += RUN) {
    const id = idOf(runs[at + ID]);
    if (id) list.add(runs[at], runs[at + START], runs[at + STOP], id);
  }
  return list.runs;
}

/** Calls `visit` for each run of `a` and run of `b` that share a row once `b` is moved `down`, and come within `slack` pixels. */
export function forEachTouching(
  a: Runs,
  b: Runs,
  down: number,
  slack: number,
  visit: (inA: number, inB: number) => void
): void {
  for (let i = 0, first = 0; i < a.length; i += RUN) {
    const row = a[i] - down;
    while (
      first < b.length &&
      (b[first] < row || (b[first] === row && b[first + STOP] + slack <= a[i + START]))
    )
      first += RUN;
    for (
      let j = first;
      j < b.length && b[j] === row && b[j + START] < a[i + STOP] + slack;
      j += RUN
    )
      visit(i, j);
  }
}

/** The parts of `runs` that lie under any of `window`. */
export function runsWithin(runs: Runs, window: Runs): Runs {
  const list = new RunList();
  forEachTouching(runs, window, 0, 0, (i, j) =>
    list.add(
      runs[i],
      Math.max(runs[i + START], window[j + START]),
      Math.min(runs[i + STOP], window[j + STOP]),
      runs[i + ID]
    )
  );
  return list.runs;
}

/** Sets the pixels of `target` under the runs to their ids. */
export function paintRuns(runs: Runs, { data, x, y, width, height }: Patch): void {
  for (let at = 0; at < runs.length; at += RUN) {
    const row = runs[at] - y;
    if (row < 0 || row >= height) continue;
    const id = runs[at + ID];
    const stop = row * width + Math.min(width, runs[at + STOP] - x);
    for (let pixel = row * width + Math.max(0, runs[at + START] - x); pixel < stop; pixel++)
      data[pixel] = id;
  }
}

/** Where the runs of `row` or later ones start. */
export function firstRunFrom(runs: Runs, row: number): number {
  let [low, high] = [0, runs.length / RUN];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runs[middle * RUN] < row) low = middle + 1;
    else high = middle;
  }
  return low * RUN;
}
