import { boxAt, perAxis, type Box, type PerAxis } from '../stack';
import { ID, RUN, START, STOP, type Runs } from './runs';

/** Where an object lies along one axis, in pixel indices. */
export class Extent {
  first = Infinity;
  last = -Infinity;
  private sum = 0;
  private pixels = 0;

  /** Records `pixels` pixels that are spread evenly from `first` to `last`. */
  add(first: number, last: number, pixels: number): void {
    if (first < this.first) this.first = first;
    if (last > this.last) this.last = last;
    this.sum += ((first + last) / 2) * pixels;
    this.pixels += pixels;
  }

  get centre(): number {
    return this.sum / this.pixels;
  }

  get length(): number {
    return this.last - this.first + 1;
  }
}

export class LabelledObject {
  pixels = 0;
  runCount = 0;
  readonly x = new Extent();
  readonly y = new Extent();
  readonly z = new Extent();

  constructor(readonly id: number) {}

  get centre(): PerAxis {
    return perAxis((axis) => this[axis].centre);
  }

  get box(): Box {
    return boxAt(
      perAxis((axis) => this[axis].first),
      perAxis((axis) => this[axis].length)
    );
  }
}

/** Every object's size and place, from runs in any order. */
export class Census {
  readonly byId = new Map<number, LabelledObject>();

  add(runs: Runs, z: number): void {
    for (let at = 0; at < runs.length; at += RUN) {
      const id = runs[at + ID];
      let object = this.byId.get(id);
      if (!object) this.byId.set(id, (object = new LabelledObject(id)));
      const pixels = runs[at + STOP] - runs[at + START];
      object.pixels += pixels;
      object.runCount++;
      object.x.add(runs[at + START], runs[at + STOP] - 1, pixels);
      object.y.add(runs[at], runs[at], pixels);
      object.z.add(z, z, pixels);
    }
  }

  /** In order of id. */
  get objects(): LabelledObject[] {
    return [...this.byId.values()].sort((a, b) => a.id - b.id);
  }
}
