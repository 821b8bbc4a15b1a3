import { allocateLike, holdsFloats, type Pixels, type Plane } from './plane';
import { halveShorts, PART } from './vectors';

/** Halving drops an odd last row or column, so that every level's pixels are exactly twice as large. */
export function halfOf(length: number): number {
  return Math.max(1, Math.floor(length / 2));
}

function allocateHalf<T extends Pixels>(source: Plane<T>, buffer: T | undefined): Plane<T> {
  const [width, height] = [halfOf(source.width), halfOf(source.height)];
  const data = buffer?.subarray(0, width * height) ?? allocateLike(source.data, width * height);
  return { data: data as T, width, height };
}

function halveValues(
  { data: from, width, height }: Plane,
  { data: to, width: halfWidth, height: halfHeight }: Plane
): void {
  const right = width > 1 ? 1 : 0;
  const down = height > 1 ? width : 0;
  const rounds = !holdsFloats(from);
  for (let y = 0, out = 0; y < halfHeight; y++) {
    for (let x = 0, at = 2 * y * width; x < halfWidth; x++, at += 2) {
      const mean = (from[at] + from[at + right] + from[at + down] + from[at + down + right]) / 4;
      to[out++] = rounds ? Math.floor(mean + 0.5) : mean;
    }
  }
}

/** The mean of each 2×2 block. For intensities. */
export function halveByMean<T extends Pixels>(source: Plane<T>, buffer?: T): Plane<T> {
  const half = allocateHalf(source, buffer);
  const { data, width, height } = source;
  if (data instanceof Uint16Array && width > 1 && height > 1 && 2 * width <= PART)
    halveShorts({ data, width, height }, half);
  else halveValues(source, half);
  return half;
}

/** One pixel of each 2×2 block. For labels, whose ids must never be averaged. */
export function halveByPicking<T extends Pixels>(source: Plane<T>, buffer?: T): Plane<T> {
  const half = allocateHalf(source, buffer);
  const [from, to] = [source.data, half.data];
  for (let y = 0, out = 0; y < half.height; y++) {
    for (let at = 2 * y * source.width, end = out + half.width; out < end; at += 2)
      to[out++] = from[at];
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
