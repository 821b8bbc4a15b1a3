import type { Plane } from '../plane';
import { KERNEL_BASE64 } from './kernel-bytes';

interface Kernel {
  memory: WebAssembly.Memory;
  keepGreater(kept: number, values: number, count: number): void;
  keepLesser(kept: number, values: number, count: number): void;
  halve(from: number, to: number, width: number, rows: number): void;
  correct(data: number, flat: number, count: number, offset: number): number;
}

/** Pixels are copied through the kernel's memory in parts that stay in the processor's cache. */
export const PART = 2 ** 15;
/** In bytes. The second area starts after the first and what a loop may overshoot, and can hold doubles. */
const SECOND = 2 * PART + 64;

const code = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
const kernel = new WebAssembly.Instance(new WebAssembly.Module(code)).exports as unknown as Kernel;
kernel.memory.grow(Math.ceil((SECOND + 8 * PART) / 2 ** 16));
const { buffer } = kernel.memory;
const [first, second, doubles] = [
  new Uint16Array(buffer),
  new Uint16Array(buffer, SECOND),
  new Float64Array(buffer, SECOND)
];

export function keepExtremes(
  kept: Uint16Array,
  values: Uint16Array,
  rule: 'keepGreater' | 'keepLesser'
): void {
  for (let at = 0; at < values.length; at += PART) {
    const count = Math.min(PART, values.length - at);
    first.set(kept.subarray(at, at + count));
    second.set(values.subarray(at, at + count));
    kernel[rule](0, SECOND, count);
    kept.set(first.subarray(0, count), at);
  }
}

/** The source has two rows and columns at least, and two of its rows fit in a part. */
export function halveShorts({ data, width }: Plane<Uint16Array>, half: Plane): void {
  const step = Math.floor(PART / width / 2);
  for (let y = 0; y < half.height; y += step) {
    const rows = Math.min(step, half.height - y);
    first.set(data.subarray(2 * y * width, 2 * (y + rows) * width));
    kernel.halve(0, SECOND, width, rows);
    half.data.set(second.subarray(0, rows * half.width), y * half.width);
  }
}

/** Subtracts a whole number and divides, in place. Both have a multiple of eight values, up to a part. Gives how many clipped. */
export function correctShorts(data: Uint16Array, flat: Float64Array, offset: number): number {
  first.set(data);
  doubles.set(flat);
  const clipped = kernel.correct(0, SECOND, data.length, offset);
  data.set(first.subarray(0, data.length));
  return clipped;
}
