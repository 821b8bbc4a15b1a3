import { KERNEL_BASE64 } from './kernel-bytes';

interface Kernel {
  memory: WebAssembly.Memory;
  decodeLz4(from: number, length: number, to: number, size: number): number;
  encodeLz4(from: number, size: number, to: number): number;
  shuffle(from: number, size: number, to: number, width: number): void;
  unshuffle(from: number, size: number, to: number, width: number): void;
}

const PAGE = 65536;

const code = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
export const kernel = new WebAssembly.Instance(new WebAssembly.Module(code))
  .exports as unknown as Kernel;

/**
 * Three buffers in the kernel's memory, for one block: as it is stored, as shuffled bytes, and as
 * items. They are shared, so a caller must be done with them before it next waits.
 */
export function workspace(blockSize: number): {
  heap: Uint8Array;
  packed: number;
  shuffled: number;
  plain: number;
} {
  // Room for what does not compress, and for the kernel's overshoot. The first page is the kernel's own.
  const room = 16 * Math.ceil((blockSize + blockSize / 255 + 256) / 16);
  const missing = PAGE + 3 * room - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE));
  return {
    heap: new Uint8Array(kernel.memory.buffer),
    packed: PAGE,
    shuffled: PAGE + room,
    plain: PAGE + 2 * room
  };
}
