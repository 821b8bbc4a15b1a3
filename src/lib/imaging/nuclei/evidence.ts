import type { Labelling } from '../watershed';
import type { Foreground } from './foreground';
import { Shape } from './shape';

/** What tells a real object from noise and from uneven illumination. */
export interface Evidence {
  shape: Shape;
  /** Mean intensity above the background. */
  brightness: number;
  /** Mean intensity above the level of the surrounding edges. */
  prominence: number;
  /** The share of the free outline that is steep, or 1 if other objects enclose it. */
  steepShare: number;
}

/** One entry for each id. An edge is steep if it would fall to nothing within `widestEdge`. */
export function gatherEvidence(
  { labels, count }: Labelling,
  foreground: Foreground,
  acquired: Uint8Array,
  widestEdge: number
): Evidence[] {
  const { data, width, height } = labels;
  const signal = foreground.signal.data;
  const sums = Array.from({ length: count + 1 }, () => ({
    shape: new Shape(),
    signal: 0,
    edgeLevel: 0,
    outline: 0,
    steep: 0
  }));
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      if (data[pixel] === 0) continue;
      const sum = sums[data[pixel]];
      sum.shape.add(x, y);
      sum.signal += signal[pixel];
      sum.edgeLevel += foreground.edgeLevel[pixel];
    }
  }

  const visitOutline = (inside: number, outside: number): void => {
    if (!acquired[outside]) return;
    const sum = sums[data[inside]];
    sum.outline++;
    if ((signal[inside] - signal[outside]) * widestEdge > sum.signal / sum.shape.area) sum.steep++;
  };
  const visitPair = (first: number, second: number): void => {
    if (data[second] === 0) visitOutline(first, second);
    else if (data[first] === 0) visitOutline(second, first);
  };
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      if (x > 0 && data[pixel] !== data[pixel - 1]) visitPair(pixel, pixel - 1);
      if (y > 0 && data[pixel] !== data[pixel - width]) visitPair(pixel, pixel - width);
    }
  }
  return sums.map(({ shape, signal, edgeLevel, outline, steep }) => ({
    shape,
    brightness: signal / shape.area,
    prominence: (signal - edgeLevel) / shape.area,
    steepShare: outline > 0 ? steep / outline : 1
  }));
}
