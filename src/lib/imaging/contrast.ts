import type { Pixels } from './plane';

export interface DisplayRange {
  start: number;
  end: number;
}

const SAMPLES = 100_000;

/** A display range that lets the darkest and brightest few pixels saturate. */
export function autoContrast(planes: Pixels[]): DisplayRange {
  const samples: number[] = [];
  for (const data of planes) {
    const step = Math.max(1, (data.length * planes.length) / SAMPLES);
    for (let at = 0; at < data.length; at += step) {
      const value = data[Math.floor(at)];
      if (Number.isFinite(value)) samples.push(value);
    }
  }
  if (samples.length === 0) return { start: 0, end: 1 };
  const sorted = Float64Array.from(samples).sort();
  const quantile = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const [start, bright, brightest] = [quantile(0.005), quantile(0.998), quantile(1)];
  if (bright > start) return { start, end: bright };
  if (brightest > start) return { start, end: brightest };
  // A constant image is drawn at full brightness, unless it is zero.
  return start > 0 ? { start: 0, end: start } : { start, end: start + 1 };
}
