import { typeRange, type Pixels } from './plane';
import { keepExtremes } from './vectors';

export const PROJECTION_METHODS = ['maximum', 'minimum', 'mean', 'sum'] as const;
export type ProjectionMethod = (typeof PROJECTION_METHODS)[number];

function keepGreater(kept: Pixels, values: Pixels): void {
  for (let i = 0; i < values.length; i++) kept[i] = Math.max(kept[i], values[i]);
}

function keepLesser(kept: Pixels, values: Pixels): void {
  for (let i = 0; i < values.length; i++) kept[i] = Math.min(kept[i], values[i]);
}

/** Combines planes one at a time, so that a stack never has to fit in memory. */
export class Projection {
  private readonly combined: Pixels;
  /** How many values each pixel has had, where not all planes count. */
  private counts: Uint32Array | undefined;
  private planes = 0;

  /** The projection goes to `result`, and has its type. */
  constructor(
    private readonly method: ProjectionMethod,
    private readonly result: Pixels
  ) {
    const adds = method === 'mean' || method === 'sum';
    this.combined = adds ? new Float64Array(result.length) : result;
    if (!adds) result.fill(this.neutral);
  }

  /** With `inside`, only those pixels count, and `values` is changed. Give it for every plane or for none. */
  add(values: Pixels, inside?: Uint8Array): void {
    const { combined, method, neutral } = this;
    if (inside) {
      const counts = (this.counts ??= new Uint32Array(values.length));
      for (let i = 0; i < values.length; i++) {
        if (inside[i]) counts[i]++;
        else values[i] = neutral;
      }
    }
    if (combined instanceof Uint16Array && values instanceof Uint16Array)
      keepExtremes(combined, values, method === 'maximum' ? 'keepGreater' : 'keepLesser');
    else if (method === 'maximum') keepGreater(combined, values);
    else if (method === 'minimum') keepLesser(combined, values);
    else for (let i = 0; i < values.length; i++) combined[i] += values[i];
    this.planes++;
  }

  /** The pixel type is kept, as in Fractal: sums clip and integer means truncate. Gives how many pixels clipped. */
  finish(): number {
    const { result, combined, counts, method } = this;
    if (combined === result && !counts) return 0;
    const [lowest, highest] = typeRange(result);
    let clipped = 0;
    for (let i = 0; i < result.length; i++) {
      const count = counts ? counts[i] : this.planes;
      const value = count === 0 ? 0 : method === 'mean' ? combined[i] / count : combined[i];
      if (value < lowest || value > highest) clipped++;
      result[i] = Math.min(highest, Math.max(lowest, value));
    }
    return clipped;
  }

  /** The value that changes nothing. */
  private get neutral(): number {
    const [lowest, highest] = typeRange(this.result);
    return { maximum: lowest, minimum: highest, mean: 0, sum: 0 }[this.method];
  }
}
