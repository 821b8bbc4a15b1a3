import { allocateLike, holdsFloats, type Pixels, type Plane } from './plane';

/** Halving drops an odd last row or column, so that every level's pixels are exactly twice as large. */
export function halfOf(length: number): number {
  return Math.max(1, Math.floor(length / 2));
}

function allocateHalf<T extends Pixels>(source: Plane<T>, buffer: T | undefined): Plane<T> {
  const [width, height] = [halfOf(source.width), halfOf(source.height)];
  const data = buffer?.subarray(0, width * height) ?? allocateLike(source.data, width * height);
  return { data: data as T, width, height };
}

/** The mean of each 2×2 block. For intensities. */
export function halveByMean<T extends Pixels>(source: Plane<T>, buffer?: T): Plane<T> {
  const half = allocateHalf(source, buffer);
  const [from, to] = [source.data, half.data];
  const right = source.width > 1 ? 1 : 0;
  const down = source.height > 1 ? source.width : 0;
  const rounds = !holdsFloats(from);
  for (let y = 0, out = 0; y < half.height; y++) {
    for (let x = 0, at = 2 * y * source.width; x < half.width; x++, at += 2) {
      const mean = (from[at] + from[at + right] + from[at + down] + from[at + down + right]) / 4;
      to[out++] = rounds ? Math.floor(mean + 0.5) : mean;
    }
  }
  return half;
}

/** One pixel of each 2×2 block. For labels, whose ids must never be averaged. */
export function halveByPicking<T extends Pixels>(source: Plane<T>, buffer?: T): Plane<T> {
  const half = allocateHalf(source, buffer);
  for (let y = 0, out = 0; y < half.height; y++) {
    for (let x = 0; x < half.width; x++) {
      half.data[out++] = source.data[2 * (y * source.width + x)];
    }
  }
  return half;
}

/** Which of `from` pixels lies under the centre of pixel `index` when `to` pixels span the same length. */
export function nearestIndex(index: number, from: number, to: number): number {
  return Math.floor(((index + 0.5) * from) / to);
}

/** Stretches `source` to exactly the given size, without inventing values. */
export function resizeNearest(source: Plane, width: number, height: number): Plane {
  if (source.width === width && source.height === height) return source;
  const data = allocateLike(source.data, width * height);
  const columns = Int32Array.from({ length: width }, (_, x) =>
    nearestIndex(x, source.width, width)
  );
  for (let y = 0, out = 0; y < height; y++) {
    const row = nearestIndex(y, source.height, height) * source.width;
    for (let x = 0; x < width; x++) data[out++] = source.data[row + columns[x]];
  }
  return { data, width, height };
}

/** Labels are picked, since the mean of two ids is neither of them. */
export function halveRepeatedly(plane: Plane, times: number, isLabel: boolean): Plane {
  for (let i = 0; i < times; i++) plane = isLabel ? halveByPicking(plane) : halveByMean(plane);
  return plane;
}
