import type { Pixels } from './plane';
import type { PerAxis, Stack } from './stack';

export interface Nearest {
  /** The square of the distance to the nearest seed. Infinite if there is none. */
  squared: Float32Array;
  /** That seed's value. */
  owner: Uint32Array;
}

/** Each pixel of a line offers a parabola, and the distance is their lower envelope (Felzenszwalb and Huttenlocher). */
class Envelope {
  private readonly places: Int32Array;
  private readonly heights: Float64Array;
  private readonly owners: Uint32Array;
  private readonly starts: Float64Array;

  constructor(
    private readonly length: number,
    private readonly stride: number,
    private readonly step: number
  ) {
    [this.places, this.owners] = [new Int32Array(length), new Uint32Array(length)];
    [this.heights, this.starts] = [new Float64Array(length), new Float64Array(length)];
  }

  sweep({ squared, owner }: Nearest, first: number): void {
    const { length, stride, places, heights, owners, starts } = this;
    const scale = this.step ** 2;
    let last = -1;
    for (let i = 0, at = first; i < length; i++, at += stride) {
      const height = squared[at];
      if (height === Infinity) continue;
      let start = -Infinity;
      for (; last >= 0; last--) {
        const rival = places[last];
        start = ((height - heights[last]) / scale + i * i - rival * rival) / (2 * (i - rival));
        if (start > starts[last]) break;
      }
      places[++last] = i;
      heights[last] = height;
      owners[last] = owner[at];
      starts[last] = start;
    }
    for (let i = length - 1, at = first + i * stride; last >= 0 && i >= 0; i--, at -= stride) {
      while (starts[last] >= i) last--;
      const offset = i - places[last];
      squared[at] = scale * offset * offset + heights[last];
      owner[at] = owners[last];
    }
  }
}

/** The Euclidean distance transform, for pixels of any proportions. Seeds are what is not zero or, if `ofZeros`, what is. */
export function nearestSeeds(
  { data, width, height, depth }: Stack<Pixels>,
  spacing: PerAxis,
  ofZeros = false
): Nearest {
  const nearest = { squared: new Float32Array(data.length), owner: new Uint32Array(data) };
  for (let i = 0; i < data.length; i++)
    if ((nearest.owner[i] === 0) !== ofZeros) nearest.squared[i] = Infinity;
  const area = width * height;
  const [across, down, through] = [
    new Envelope(width, 1, spacing.x),
    new Envelope(height, width, spacing.y),
    new Envelope(depth, area, spacing.z)
  ];
  for (let row = 0; row < data.length; row += width) across.sweep(nearest, row);
  for (let z = 0; z < depth; z++) for (let x = 0; x < width; x++) down.sweep(nearest, z * area + x);
  for (let i = 0; depth > 1 && i < area; i++) through.sweep(nearest, i);
  return nearest;
}

/** How far each pixel lies inside a mask. The stack's border is not an edge. */
export function depthInside(mask: Stack<Pixels>, spacing: PerAxis): Stack<Float32Array> {
  const { squared } = nearestSeeds(mask, spacing, true);
  const most = Math.hypot(mask.width * spacing.x, mask.height * spacing.y, mask.depth * spacing.z);
  for (let i = 0; i < squared.length; i++) squared[i] = Math.min(most, Math.sqrt(squared[i]));
  return { ...mask, data: squared };
}
