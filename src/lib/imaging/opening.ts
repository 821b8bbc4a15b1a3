import type { Plane } from './plane';

/**
 * Grey opening by a square of side 2 * radius + 1, clipped at the border. It removes bright
 * things that are narrower than the square and keeps steps. The cost does not depend on radius.
 */
export function opening(image: Plane<Float32Array>, radius: number): Plane<Float32Array> {
  const { width, height } = image;
  const data = image.data.slice();
  // A dilation is the erosion of the negative, so erode and negate twice.
  for (let pass = 0; pass < 2; pass++) {
    erodeLines(data, radius, { count: height, spacing: width, length: width, step: 1 });
    erodeLines(data, radius, { count: width, spacing: 1, length: height, step: width });
    for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = -data[pixel];
  }
  return { data, width, height };
}

/** `count` lines that start `spacing` apart, each of `length` pixels that lie `step` apart. */
interface Lines {
  count: number;
  spacing: number;
  length: number;
  step: number;
}

/** Van Herk's running minimum: any window is the tail of one block and the head of the next. */
function erodeLines(data: Float32Array, radius: number, lines: Lines): void {
  const { count, spacing, length, step } = lines;
  const reach = Math.min(radius, length);
  const window = 2 * reach + 1;
  const line = new Float32Array(Math.ceil((length + 2 * reach) / window) * window).fill(Infinity);
  const heads = new Float32Array(line.length);
  const tails = new Float32Array(line.length);
  for (let first = 0; first < count * spacing; first += spacing) {
    for (let i = 0; i < length; i++) line[reach + i] = data[first + i * step];
    for (let block = 0; block < line.length; block += window) {
      let head = Infinity;
      let tail = Infinity;
      for (let i = block, j = block + window - 1; j >= block; i++, j--) {
        if (line[i] < head) head = line[i];
        if (line[j] < tail) tail = line[j];
        heads[i] = head;
        tails[j] = tail;
      }
    }
    for (let i = 0; i < length; i++) {
      const head = heads[i + 2 * reach];
      data[first + i * step] = head < tails[i] ? head : tails[i];
    }
  }
}
