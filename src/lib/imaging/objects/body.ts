import { voxelsIn, type Box, type Stack } from '../stack';
import { firstRunFrom, paintRuns, RUN, START, STOP, type Runs } from './runs';

const NONE: Runs = new Uint32Array();

/** One object's shape. Its runs count from the corner of its box, and have the id 1. */
export class Body {
  private readonly planes: Runs[];

  /** `placed` has, for each run, its row, start and stop in the image, and its plane in place of an id. */
  constructor(
    readonly box: Box,
    placed: Runs
  ) {
    const ends = new Uint32Array(box.depth + 1);
    for (let at = 0; at < placed.length; at += RUN) ends[placed[at + 3] - box.z + 1] += RUN;
    for (let z = 0; z < box.depth; z++) ends[z + 1] += ends[z];
    const sorted = new Uint32Array(placed.length);
    this.planes = Array.from({ length: box.depth }, (_, z) =>
      sorted.subarray(ends[z], ends[z + 1])
    );
    for (let at = 0; at < placed.length; at += RUN) {
      const to = (ends[placed[at + 3] - box.z] += RUN) - RUN;
      sorted[to] = placed[at] - box.y;
      sorted[to + START] = placed[at + START] - box.x;
      sorted[to + STOP] = placed[at + STOP] - box.x;
      sorted[to + 3] = 1;
    }
  }

  /** Empty outside the box. */
  plane(z: number): Runs {
    return this.planes[z] ?? NONE;
  }

  rows(z: number, from: number, to: number): Runs {
    const runs = this.plane(z);
    return runs.subarray(firstRunFrom(runs, from), firstRunFrom(runs, to));
  }

  /** Ones in `frame`, which counts from the corner of the box and may reach past it. */
  bitmap(frame: Box): Stack<Uint8Array> {
    const data = new Uint8Array(voxelsIn(frame));
    for (let z = 0; z < frame.depth; z++) {
      const runs = this.rows(frame.z + z, frame.y, frame.y + frame.height);
      paintRuns(runs, { ...frame, data: data.subarray(z * frame.width * frame.height) });
    }
    return { data, width: frame.width, height: frame.height, depth: frame.depth };
  }
}
