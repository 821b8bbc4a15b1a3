import { UnionFind } from '../union-find';
import { firstRunFrom, forEachTouching, ID, RUN, START, STOP, type Runs } from './runs';

const NONE: Runs = new Uint32Array();

/**
 * Finds which runs hang together, by faces, edges or corners. They come in bands of rows from the
 * top down, and each band plane by plane, so that no more than a band of two planes is needed at once.
 */
export class Components {
  private readonly sets = new UnionFind();
  /** For each provisional id: its pixels, and where the first of them is in raster order. */
  private readonly pixels: number[] = [0];
  private readonly firsts: number[] = [0];
  private planeBefore = NONE;
  /** By plane, the last row of the band above, and of the present one. */
  private rowsAbove = new Map<number, Runs>();
  private lastRows = new Map<number, Runs>();

  /** The size of the whole image. */
  constructor(private readonly size: Record<'x' | 'y', number>) {}

  startBand(): void {
    [this.rowsAbove, this.lastRows, this.planeBefore] = [this.lastRows, new Map(), NONE];
  }

  /** Gives the runs provisional ids. `top` and `bottom` are the band's first and last rows. */
  add(runs: Runs, z: number, top: number, bottom: number): void {
    const { sets, pixels, firsts, size } = this;
    const link = (own: Runs, others: Runs, down: number): void =>
      forEachTouching(own, others, down, 1, (i, j) => {
        const id = others[j + ID];
        own[i + ID] = own[i + ID] ? sets.join(own[i + ID], id) : id;
      });
    const topRow = runs.subarray(0, firstRunFrom(runs, top + 1));
    for (const step of [-1, 0, 1]) {
      link(runs, this.planeBefore, step);
      link(topRow, this.rowsAbove.get(z + step) ?? NONE, 1);
    }
    let above = NONE;
    for (let start = 0, end = 0; start < runs.length; start = end) {
      while (end < runs.length && runs[end] === runs[start]) end += RUN;
      const row = runs.subarray(start, end);
      link(row, above, 1);
      for (let at = 0; at < row.length; at += RUN) {
        const id = (row[at + ID] ||= sets.add());
        const place = (z * size.y + row[at]) * size.x + row[at + START];
        pixels[id] = (pixels[id] ?? 0) + row[at + STOP] - row[at + START];
        firsts[id] = Math.min(firsts[id] ?? place, place);
      }
      above = row;
    }
    this.planeBefore = runs;
    this.lastRows.set(z, runs.slice(firstRunFrom(runs, bottom)));
  }

  /** Numbers the components from 1 in raster order. `numbers` is by provisional id, and `pixels` by number. */
  finish(): { numbers: Uint32Array; pixels: number[] } {
    const { sets, pixels, firsts } = this;
    const roots: number[] = [];
    for (let id = 1; id <= sets.count; id++) {
      const root = sets.find(id);
      if (root === id) roots.push(id);
      else
        [pixels[root], firsts[root]] = [
          pixels[root] + pixels[id],
          Math.min(firsts[root], firsts[id])
        ];
    }
    roots.sort((a, b) => firsts[a] - firsts[b]);
    const numbers = new Uint32Array(sets.count + 1);
    roots.forEach((root, index) => (numbers[root] = index + 1));
    for (let id = 1; id <= sets.count; id++) numbers[id] = numbers[sets.find(id)];
    return { numbers, pixels: [0, ...roots.map((root) => pixels[root])] };
  }
}
