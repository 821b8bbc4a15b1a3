import type { Pixels } from '$lib/imaging/plane';

/** Values of `bits` bits, highest first, where each row starts on a new byte. */
export function unpackBits(bytes: Uint8Array, bits: number, perRow: number, values: Pixels): void {
  const rowBytes = Math.ceil((perRow * bits) / 8);
  for (let row = 0, out = 0; out < values.length; row++) {
    let [at, held, heldBits] = [row * rowBytes, 0, 0];
    for (let i = 0; i < perRow; i++) {
      for (; heldBits < bits; heldBits += 8) held = held * 256 + bytes[at++];
      heldBits -= bits;
      values[out++] = Math.floor(held / 2 ** heldBits);
      held %= 2 ** heldBits;
    }
  }
}

export function swapBytes(bytes: Uint8Array, itemSize: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (itemSize === 2) buffer.swap16();
  if (itemSize === 4) buffer.swap32();
  if (itemSize === 8) buffer.swap64();
}

const UNSIGNED = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

/** TIFF's predictor 2 stores each value as its difference from the same sample of the pixel before. */
export function undoDifferences(
  bytes: Uint8Array,
  itemSize: number,
  perRow: number,
  samples: number
): void {
  const Values = UNSIGNED[itemSize as keyof typeof UNSIGNED] as typeof Uint8Array;
  const values = new Values(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / itemSize);
  for (let start = 0; start < values.length; start += perRow) {
    for (let i = start + samples; i < start + perRow; i++) values[i] += values[i - samples];
  }
}

/** Predictor 3 takes differences of bytes, in rows that hold all the highest bytes, then the next, and so on. */
export function undoFloatDifferences(
  bytes: Uint8Array,
  itemSize: number,
  perRow: number,
  samples: number
): void {
  undoDifferences(bytes, 1, perRow * itemSize, samples);
  for (let start = 0; start < bytes.length; start += perRow * itemSize) {
    const row = new Uint8Array(bytes.subarray(start, start + perRow * itemSize));
    for (let i = 0; i < perRow; i++) {
      for (let byte = 0; byte < itemSize; byte++)
        bytes[start + i * itemSize + byte] = row[(itemSize - 1 - byte) * perRow + i];
    }
  }
}

/** JPEG's luminance and two colour differences, to red, green and blue. */
export function toRgb(bytes: Uint8Array): void {
  const clamped = new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0; i < bytes.length; i += 3) {
    const [luminance, blue, red] = [bytes[i], bytes[i + 1] - 128, bytes[i + 2] - 128];
    clamped[i] = luminance + 1.402 * red;
    clamped[i + 1] = luminance - 0.344136 * blue - 0.714136 * red;
    clamped[i + 2] = luminance + 1.772 * blue;
  }
}
