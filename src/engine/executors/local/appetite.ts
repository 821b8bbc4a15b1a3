import type { Unit } from '../executor';

const MARGIN = 1.25;
/** A task that reads an image whole holds about this many copies of it. */
const COPIES = 4;
/** Tasks declare what their worst case needs on a cluster, which few units come near. */
const LEAST_SHARE = 1 / 8;

/** Images within a factor of two count as alike. */
const classOf = ({ imageMegabytes = 0 }: Unit): number => Math.ceil(Math.log2(1 + imageMegabytes));

/** Estimates the memory that a unit will hold, and learns from those that have run. */
export class Appetite {
  private readonly measured = new Map<number, number>();

  constructor(private readonly declared: number | undefined) {}

  learn(unit: Unit, megabytes: number | undefined): void {
    if (megabytes)
      this.measured.set(classOf(unit), Math.max(megabytes, this.measured.get(classOf(unit)) ?? 0));
  }

  of(unit: Unit): number {
    const known = unit.earlierMegabytes ?? this.measured.get(classOf(unit));
    if (known) return MARGIN * known;
    const guess = COPIES * (unit.imageMegabytes ?? 0);
    const { declared } = this;
    return declared ? Math.min(declared, Math.max(LEAST_SHARE * declared, guess)) : guess;
  }
}
