/** Rates from a shorter stretch jump about too much to show. */
const LEAST_MS = 2000;

/** Estimates the time left from how fast images have finished while it watched. */
export class Pace {
  private first: { finished: number; time: number } | undefined;
  private last = { finished: 0, time: 0 };

  /** In seconds. The wait for the first image is left out, since it includes starting up. */
  secondsLeft(finished: number, total: number, now: number): number | undefined {
    if (finished > this.last.finished) this.last = { finished, time: now };
    if (finished > 0) this.first ??= this.last;
    if (!this.first || this.last.time - this.first.time < LEAST_MS) return undefined;
    const each = (this.last.time - this.first.time) / (finished - this.first.finished);
    return ((total - finished) * each - Math.min(each, now - this.last.time)) / 1000;
  }
}
