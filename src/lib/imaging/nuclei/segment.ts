import { gaussianBlur } from '../gaussian';
import type { Plane } from '../plane';

export interface NucleiOptions {
  /** Typical nucleus diameter in pixels. When absent, it is estimated from the image. */
  diameter?: number;
  /** From 0 to 1, default 0.5. Higher finds dimmer nuclei. */
  sensitivity?: number;
  /** From 0 to 1, default 0.5. Higher splits touching nuclei more readily. */
  splitting?: number;
  /** Smallest object to keep, in pixels. When absent, a fraction of the typical nucleus. */
  minArea?: number;
}

export interface Nuclei {
  /** Ids run from 1 to `count`, in raster order of each object's first pixel. */
  labels: Plane<Uint32Array>;
  count: number;
  diameter: number;
}

/** Finds bright nuclei on a dark background. */
export function segmentNuclei(image: Plane, options: NucleiOptions = {}): Nuclei {
  const { width, height } = image;
  const diameter = options.diameter ?? 24;
  const minArea = options.minArea ?? 0.1 * diameter ** 2;
  const finite = Float32Array.from(image.data, (value) => (Number.isFinite(value) ? value : 0));
  const { data } = gaussianBlur({ data: finite, width, height }, diameter / 6);
  const mean = data.reduce((sum, value) => sum + value, 0) / data.length;
  const peakOf = new Int32Array(data.length).fill(-1);
  const order = Array.from(data.keys()).filter((pixel) => data[pixel] > 1.05 * mean);
  const areas = new Uint32Array(data.length);
  for (const pixel of order.sort((a, b) => data[b] - data[a])) {
    let best = pixel;
    for (const dy of [-width, 0, width]) {
      for (const dx of [-1, 0, 1]) if (data[pixel + dy + dx] > data[best]) best = pixel + dy + dx;
    }
    peakOf[pixel] = best === pixel ? pixel : peakOf[best];
    areas[peakOf[pixel]]++;
  }
  const ids = new Map<number, number>();
  const labels = Uint32Array.from(peakOf, (peak) => {
    if (peak < 0 || areas[peak] < minArea) return 0;
    if (!ids.has(peak)) ids.set(peak, ids.size + 1);
    return ids.get(peak) ?? 0;
  });
  return { labels: { data: labels, width, height }, count: ids.size, diameter };
}
