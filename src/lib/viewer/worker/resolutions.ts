import type { PerDimension } from '$lib/ngff/axes';
import type { Level } from '$lib/ngff/level';
import type { Pyramid } from '$lib/ngff/pyramid';
import { MissingError, StoreError } from '$lib/zarr/errors';

const LIMITS = { x: 100_000_000, y: 100_000_000, z: 1_000_000, t: 1_000_000, c: 256 };

function requireSaneSize({ size, location }: Level): void {
  for (const [dimension, limit] of Object.entries(LIMITS) as [keyof PerDimension, number][]) {
    const length = size[dimension];
    if (length === 0) throw new StoreError(location, `is empty along ${dimension}.`);
    if (length > limit) {
      throw new StoreError(
        location,
        `is ${length.toLocaleString('en')} long along ${dimension}. The viewer's limit is ${limit.toLocaleString('en')}.`
      );
    }
  }
}

/** The levels of an image that really exist, and the size of the finest. */
export class Resolutions {
  private constructor(
    readonly pyramid: Pyramid,
    /** Positions in the pyramid, finest first, with each level's pixel width. */
    private levels: { index: number; pixelWidth: number }[],
    readonly coarsest: Level,
    public finest: Pick<Level, 'size' | 'pixelSize' | 'origin' | 'limits'>,
    private readonly note: (text: string) => void
  ) {}

  /**
   * A plate's overview needs only each image's coarsest level. If that equals the coarsest of `like`,
   * the finest is taken to be equal too, until it is opened.
   */
  static async open(
    pyramid: Pyramid,
    note: (text: string) => void,
    like?: Resolutions
  ): Promise<Resolutions> {
    const { levels } = pyramid.multiscale;
    pyramid.multiscale.notes.forEach(note);
    if (like && JSON.stringify(levels) === like.description) {
      const coarsest = await pyramid.level(like.coarsestIndex).catch(() => undefined);
      if (coarsest && JSON.stringify(coarsest.size) === JSON.stringify(like.coarsest.size)) {
        return new Resolutions(pyramid, like.levels, coarsest, like.finest, note);
      }
    }
    const results = await Promise.allSettled(levels.map((_, index) => pyramid.level(index)));
    const found = results.flatMap((result, index) =>
      result.status === 'fulfilled' ? [{ index, level: result.value }] : []
    );
    const faults = results.flatMap((result) =>
      result.status === 'rejected' ? [result.reason] : []
    );
    const serious = faults.find((fault) => !(fault instanceof MissingError));
    if (serious || found.length === 0) throw serious ?? faults[0];
    if (faults.length > 0)
      note(
        `Only ${found.length} of the ${levels.length} resolution levels that an image lists were written.`
      );
    found.sort((a, b) => a.level.pixelSize.x - b.level.pixelSize.x);
    requireSaneSize(found[0].level);
    const usable = found.map(({ index, level }) => ({ index, pixelWidth: level.pixelSize.x }));
    return new Resolutions(pyramid, usable, found[found.length - 1].level, found[0].level, note);
  }

  get coarsestIndex(): number {
    return this.levels[this.levels.length - 1].index;
  }

  /** The pixel width of each level, finest first. */
  get pixelWidths(): number[] {
    return this.levels.map(({ pixelWidth }) => pixelWidth);
  }

  /** The coarsest level whose pixels are no wider than `width`. */
  async levelFor(width: number): Promise<Level> {
    const rank = Math.max(
      0,
      this.levels.findLastIndex(({ pixelWidth }) => pixelWidth <= width * 1.01)
    );
    const chosen = this.levels[rank];
    try {
      const level = await this.pyramid.level(chosen.index);
      if (rank === 0) this.finest = level;
      return level;
    } catch (error) {
      if (!(error instanceof MissingError) || chosen.index === this.coarsestIndex) throw error;
      this.note('Some resolution levels that an image lists were not written.');
      this.levels = this.levels.filter((level) => level !== chosen);
      return this.levelFor(width);
    }
  }

  private get description(): string {
    return JSON.stringify(this.pyramid.multiscale.levels);
  }
}
