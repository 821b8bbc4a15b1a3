import { allocate } from '../buffers';
import { COMPRESSOR, FLAG, HEADER_BYTES, streamCount, type Header } from './format';
import { kernel, workspace } from './kernel';

/** Far above any real chunk, and low enough that a damaged header cannot exhaust memory. */
const MAX_SIZE = 2 ** 30;
/** Larger blocks are rare, and would make the kernel's memory grow for good. */
const MAX_BLOCK = 2 ** 25;

interface Block {
  offset: number;
  size: number;
  streams: Uint8Array[];
}

function damaged(): never {
  throw new Error('The Blosc data is damaged or cut short.');
}

function readHeader(bytes: Uint8Array, view: DataView): Header {
  if (bytes.length < HEADER_BYTES || bytes[0] > 2 || view.getUint32(12, true) > bytes.length)
    damaged();
  const [flags, itemSize] = bytes.subarray(2);
  const [size, blockSize] = [view.getUint32(4, true), view.getUint32(8, true)];
  if (itemSize === 0 || size > MAX_SIZE || (blockSize === 0 && size > 0)) damaged();
  return { flags, itemSize, size, blockSize };
}

/** Every stream is checked to lie inside the input. */
function readBlocks(bytes: Uint8Array, view: DataView, header: Header): Block[] {
  const numberAt = (at: number): number =>
    at + 4 <= bytes.length ? view.getUint32(at, true) : damaged();
  const blocks: Block[] = [];
  for (let offset = 0; offset < header.size; offset += header.blockSize) {
    const size = Math.min(header.blockSize, header.size - offset);
    const count = streamCount(header, size);
    if (size % count !== 0) damaged();
    let at = numberAt(HEADER_BYTES + 4 * blocks.length);
    const streams = Array.from({ length: count }, () => {
      const length = numberAt(at);
      if (length > size / count || at + 4 + length > bytes.length) damaged();
      return bytes.subarray(at + 4, (at += 4 + length));
    });
    blocks.push({ offset, size, streams });
  }
  return blocks;
}

/** Streams of full length are stored plain, and any other is LZ4. */
function decodeBlock({ offset, size, streams }: Block, header: Header, output: Uint8Array): void {
  const { heap, packed, shuffled, plain } = workspace(size);
  const streamSize = size / streams.length;
  streams.forEach((stream, i) => {
    const to = shuffled + i * streamSize;
    if (stream.length === streamSize) return heap.set(stream, to);
    heap.set(stream, packed);
    if (!kernel.decodeLz4(packed, stream.length, to, streamSize)) damaged();
  });
  const isShuffled = header.flags & FLAG.shuffled && header.itemSize > 1;
  if (isShuffled) kernel.unshuffle(shuffled, size, plain, header.itemSize);
  const result = isShuffled ? plain : shuffled;
  output.set(heap.subarray(result, result + size), offset);
}

async function inflateZstd(block: Block): Promise<Block> {
  const zstd = (await import('numcodecs/zstd')).default.fromConfig({ id: 'zstd' });
  const streamSize = block.size / block.streams.length;
  const streams = block.streams.map(async (stream) => {
    const inflated =
      stream.length === streamSize
        ? stream
        : await Promise.resolve(zstd.decode(stream)).catch(damaged);
    return inflated.length === streamSize ? inflated : damaged();
  });
  return { ...block, streams: await Promise.all(streams) };
}

/** It does not report damage inside a stream, so it is kept for the settings that we do not decode. */
async function decodeWithNumcodecs(bytes: Uint8Array, size: number): Promise<Uint8Array> {
  const blosc = (await import('numcodecs/blosc')).default.fromConfig({ id: 'blosc' });
  const decoded = await blosc.decode(bytes);
  return decoded.length === size ? decoded : damaged();
}

export async function decodeBlosc(bytes: Uint8Array): Promise<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const header = readHeader(bytes, view);
  const { flags, size, blockSize } = header;
  if (flags & FLAG.stored) {
    return bytes.length >= HEADER_BYTES + size
      ? new Uint8Array(bytes.subarray(HEADER_BYTES, HEADER_BYTES + size))
      : damaged();
  }
  const blocks = readBlocks(bytes, view, header);
  const compressor = flags >> 5;
  const isOurs = Object.values(COMPRESSOR).includes(compressor) && !(flags & FLAG.bitShuffled);
  if (!isOurs || blockSize > MAX_BLOCK) return decodeWithNumcodecs(bytes, size);

  const output = allocate(size);
  for (const block of blocks) {
    decodeBlock(compressor === COMPRESSOR.zstd ? await inflateZstd(block) : block, header, output);
  }
  return output;
}
