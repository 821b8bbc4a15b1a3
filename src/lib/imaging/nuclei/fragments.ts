import { Shape } from './shape';

/** A piece of the foreground that may be a whole nucleus or only part of one. */
export class Fragment {
  shape = new Shape();
  /** For each touching fragment, the darkness of the line between the two, summed along it. */
  readonly seams = new Map<Fragment, number>();
  private absorbedBy?: Fragment;

  constructor(readonly id: number) {}

  /** The fragment that this one is now part of, which may be itself. */
  get whole(): Fragment {
    if (!this.absorbedBy) return this;
    this.absorbedBy = this.absorbedBy.whole;
    return this.absorbedBy;
  }

  addSeam(other: Fragment, darkness: number): void {
    const total = (this.seams.get(other) ?? 0) + darkness;
    this.seams.set(other, total);
    other.seams.set(this, total);
  }

  absorb(other: Fragment): void {
    this.shape = Shape.union([this.shape, other.shape]);
    other.absorbedBy = this;
    for (const [neighbour, darkness] of other.seams) {
      neighbour.seams.delete(other);
      if (neighbour !== this) this.addSeam(neighbour, darkness);
    }
    other.seams.clear();
  }
}
