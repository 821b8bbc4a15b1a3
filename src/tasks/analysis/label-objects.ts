import { Body } from '$lib/imaging/objects/body';
import { Census, type LabelledObject } from '$lib/imaging/objects/census';
import {
  forEachTouching,
  ID,
  RUN,
  RunList,
  runsOfLabels,
  START,
  STOP,
  type Runs
} from '$lib/imaging/objects/runs';
import { wholeOf } from '$lib/imaging/patch';
import type { Rectangle } from '$lib/imaging/plane';
import type { Volume } from '$lib/ngff/volume';
import { bandsOf, regionReader } from './reading';
import { RunStore } from './run-store';

const BAND_ROWS = 256;

/** The objects of a label image at one time point. It is decoded once, and then known by its runs. */
export class LabelObjects {
  private readonly census = new Census();
  private readonly store = new RunStore();

  private constructor(readonly size: Volume['size']) {}

  static async read(labels: Volume, t: number): Promise<LabelObjects> {
    const found = new LabelObjects(labels.size);
    const read = regionReader(labels);
    for (const band of bandsOf(wholeOf(labels.size), labels)) {
      for (let z = 0; z < labels.size.z; z++) {
        const runs = runsOfLabels(await read(t, 0, z, band));
        found.census.add(runs, z);
        found.store.add(0, z, runs);
      }
    }
    return found;
  }

  /** In order of id. */
  get objects(): LabelledObject[] {
    return this.census.objects;
  }

  get(id: number): LabelledObject | undefined {
    return this.census.byId.get(id);
  }

  /** Of whole rows, in order. */
  rows(z: number, from: number, to: number): Iterable<Runs> {
    return this.store.rows(0, z, from, to);
  }

  /** The parts of one object, or of any, that lie in `area`. */
  within(z: number, { x, y, width, height }: Rectangle, id?: number): Runs {
    const list = new RunList();
    for (const runs of this.rows(z, y, y + height)) {
      for (let at = 0; at < runs.length; at += RUN) {
        const start = Math.max(x, runs[at + START]);
        const stop = Math.min(x + width, runs[at + STOP]);
        if (start < stop && (id === undefined || runs[at + ID] === id))
          list.add(runs[at], start, stop, runs[at + ID]);
      }
    }
    return list.runs;
  }

  /** Each object's shape, as soon as the last of its rows has been seen. */
  *bodies(): Generator<[LabelledObject, Body]> {
    const open = new Map<number, { object: LabelledObject; placed: Runs; filled: number }>();
    for (const [z, runs] of this.pages()) {
      for (let at = 0; at < runs.length; at += RUN) {
        const id = runs[at + ID];
        let own = open.get(id);
        if (!own) {
          const object = this.get(id) as LabelledObject;
          open.set(
            id,
            (own = { object, placed: new Uint32Array(object.runCount * RUN), filled: 0 })
          );
        }
        for (let i = 0; i < ID; i++) own.placed[own.filled++] = runs[at + i];
        own.placed[own.filled++] = z;
        if (own.filled < own.placed.length) continue;
        open.delete(id);
        yield [own.object, new Body(own.object.box, own.placed)];
      }
    }
  }

  /** For each object that touches any of `parents`, the one that covers most of it. The lower id wins a tie. */
  parentsAmong(parents: LabelObjects): Map<number, number> {
    const overlaps = new Map<number, Map<number, number>>();
    for (const [z, runs] of this.pages()) {
      for (const others of parents.rows(z, runs[0], runs[runs.length - RUN] + 1)) {
        forEachTouching(runs, others, 0, 0, (i, j) => {
          const own = overlaps.get(runs[i + ID]) ?? new Map<number, number>();
          const pixels =
            Math.min(runs[i + STOP], others[j + STOP]) -
            Math.max(runs[i + START], others[j + START]);
          overlaps.set(
            runs[i + ID],
            own.set(others[j + ID], (own.get(others[j + ID]) ?? 0) + pixels)
          );
        });
      }
    }
    return new Map(
      [...overlaps].map(([id, own]) => [
        id,
        [...own].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0][0]
      ])
    );
  }

  /** Band by band, and each band plane by plane. */
  private *pages(): Generator<[z: number, runs: Runs]> {
    for (let top = 0; top < this.size.y; top += BAND_ROWS) {
      for (let z = 0; z < this.size.z; z++) {
        for (const runs of this.rows(z, top, top + BAND_ROWS)) if (runs.length > 0) yield [z, runs];
      }
    }
  }
}
