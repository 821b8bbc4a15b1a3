import { allocateLike, typeRange, type Pixels, type Plane } from './plane';

export const PROJECTION_METHODS = ['maximum', 'minimum', 'mean', 'sum'] as const;
export type ProjectionMethod = (typeof PROJECTION_METHODS)[number];

/** Combines planes one at a time, so that a stack never has to fit in memory. */
export class Projection {
  private readonly combined: Pixels;
  private planes = 1;

  constructor(
    private readonly method: ProjectionMethod,
    private readonly first: Plane
  ) {
    const adds = method === 'mean' || method === 'sum';
    this.combined = adds ? new Float64Array(first.data) : first.data.slice();
  }

  add({ data }: Plane): void {
    const { combined, method } = this;
    if (method === 'maximum') {
      for (let i = 0; i < data.length; i++) combined[i] = Math.max(combined[i], data[i]);
    } else if (method === 'minimum') {
      for (let i = 0; i < data.length; i++) combined[i] = Math.min(combined[i], data[i]);
    } else {
      for (let i = 0; i < data.length; i++) combined[i] += data[i];
    }
    this.planes++;
  }

  /** The result keeps the pixel type, as Fractal's does: sums clip and integer means truncate. */
  finish(): { plane: Plane; clippedPixels: number } {
    const data = allocateLike(this.first.data, this.combined.length);
    const [lowest, highest] = typeRange(data);
    const divisor = this.method === 'mean' ? this.planes : 1;
    let clippedPixels = 0;
    for (let i = 0; i < data.length; i++) {
      const value = this.combined[i] / divisor;
      if (value < lowest || value > highest) clippedPixels++;
      data[i] = Math.min(highest, Math.max(lowest, value));
    }
    return { plane: { ...this.first, data }, clippedPixels };
  }
}
