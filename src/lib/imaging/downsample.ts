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

/** Camera pixels, two at a time: each half of a 32-bit word is one. */
function halveWords(
  from: Uint32Array,
  to: Pixels,
  stride: number,
  width: number,
  height: number
): void {
  for (let y = 0, out = 0; y < height; y++) {
    for (let at = 2 * y * stride, end = at + width; at < end; at++) {
      const upper = from[at] | 0;
      const lower = from[at + stride] | 0;
      to[out++] = ((upper & 65535) + (upper >>> 16) + (lower & 65535) + (lower >>> 16) + 2) >> 2;
    }
  }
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
  if (data instanceof Uint16Array && width % 2 === 0 && height > 1 && data.byteOffset % 4 === 0) {
    const words = new Uint32Array(data.buffer, data.byteOffset, (width * height) / 2);
    halveWords(words, half.data, width / 2, half.width, half.height);
  } else {
    halveValues(source, half);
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
