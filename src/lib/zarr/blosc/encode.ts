import { COMPRESSOR, FLAG, HEADER_BYTES, streamCount, type Header } from './format';
import { kernel, workspace } from './kernel';

/** Small enough to stay in the processor's cache. */
const BLOCK_SIZE = 2 ** 18;

function writeHeader(output: Uint8Array, { flags, itemSize, size, blockSize }: Header): Uint8Array {
  output.set([2, 1, flags, itemSize]);
  const view = new DataView(output.buffer);
  [size, blockSize, output.length].forEach((number, i) => view.setUint32(4 + 4 * i, number, true));
  return output;
}

/** Blosc with LZ4 and byte shuffling. `itemSize` must divide the input's length. */
export function encodeBlosc(bytes: Uint8Array, itemSize: number): Uint8Array {
  const size = bytes.length;
  const blockSize = Math.max(1, Math.min(size, BLOCK_SIZE));
  const header = { flags: (COMPRESSOR.lz4 << 5) | FLAG.shuffled, itemSize, size, blockSize };
  const blocks = Math.ceil(size / blockSize);
  const output = new Uint8Array(HEADER_BYTES + size + 4 * blocks * (1 + itemSize));
  const view = new DataView(output.buffer);
  const { heap, packed, shuffled, plain } = workspace(blockSize);

  let end = HEADER_BYTES + 4 * blocks;
  for (let index = 0; index < blocks; index++) {
    const block = bytes.subarray(index * blockSize, (index + 1) * blockSize);
    view.setUint32(HEADER_BYTES + 4 * index, end, true);
    heap.set(block, plain);
    kernel.shuffle(plain, block.length, shuffled, itemSize);
    const streamSize = block.length / streamCount(header, block.length);
    for (let from = shuffled; from < shuffled + block.length; from += streamSize) {
      const length = Math.min(streamSize, kernel.encodeLz4(from, streamSize, packed));
      const start = length === streamSize ? from : packed;
      view.setUint32(end, length, true);
      output.set(heap.subarray(start, start + length), end + 4);
      end += 4 + length;
    }
  }
  if (end < HEADER_BYTES + size) return writeHeader(output.subarray(0, end), header);
  // Other readers expect that a chunk never grows by more than its header.
  output.set(bytes, HEADER_BYTES);
  return writeHeader(output.subarray(0, HEADER_BYTES + size), {
    ...header,
    flags: header.flags | FLAG.stored
  });
}
