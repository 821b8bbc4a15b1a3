export type Pixels =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

/** A 2D image, stored row by row. */
export interface Plane<T extends Pixels = Pixels> {
  data: T;
  width: number;
  height: number;
}

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export function contains(area: Rectangle, { x, y }: { x: number; y: number }): boolean {
  return x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
}

/** A zero-filled array of the same type as `model`. */
export function allocateLike<T extends Pixels>(model: T, length: number): T {
  return new (model.constructor as new (length: number) => T)(length);
}

export function holdsFloats(data: Pixels): boolean {
  return data instanceof Float32Array || data instanceof Float64Array;
}

/** The smallest and largest value that the array's type can hold. */
export function typeRange(data: Pixels): [number, number] {
  if (holdsFloats(data)) return [-Infinity, Infinity];
  const values = 2 ** (8 * data.BYTES_PER_ELEMENT);
  const signed =
    data instanceof Int8Array || data instanceof Int16Array || data instanceof Int32Array;
  return signed ? [-values / 2, values / 2 - 1] : [0, values - 1];
}

/** Copies `source` into `target` with its corner at (x, y), dropping what falls outside. */
export function paste(source: Plane, target: Plane, x: number, y: number): void {
  const left = Math.max(0, -x);
  const right = Math.min(source.width, target.width - x);
  const bottom = Math.min(source.height, target.height - y);
  if (right <= left) return;
  for (let row = Math.max(0, -y); row < bottom; row++) {
    const start = row * source.width;
    target.data.set(
      source.data.subarray(start + left, start + right),
      (y + row) * target.width + x + left
    );
  }
}

/** The part of `source` inside `area`, with zeros where the area reaches past it. */
export function crop<T extends Pixels>(source: Plane<T>, area: Rectangle): Plane<T> {
  const { width, height } = area;
  const part = { data: allocateLike(source.data, width * height), width, height };
  paste(source, part, -area.x, -area.y);
  return part;
}
