import { COMPRESSOR, FLAG, HEADER_BYTES, streamCount, type Header } from './format';
import { kernel, workspace } from './kernel';

/** Small enough to stay in the processor's cache. */
const BLOCK_SIZE = 2 ** 18;
/** Blosc's level 2. Higher ones cost several times as long for a few percent on images. */
const ZSTD_LEVEL = 3;

/** A Blosc container that is filled block by block. */
class Container {
  readonly header: Header;
  private readonly output: Uint8Array;
  private readonly view: DataView;
  private end: number;

  constructor(
    private readonly input: Uint8Array,
    itemSize: number,
    compressor: number,
    spare: ArrayBufferLike | undefined
  ) {
    const size = input.length;
    const blockSize = Math.max(1, Math.min(size, BLOCK_SIZE));
    const blocks = Math.ceil(size / blockSize);
    this.header = { flags: (compressor << 5) | FLAG.shuffled, itemSize, size, blockSize };
    const room = HEADER_BYTES + size + 4 * blocks * (1 + itemSize);
    this.output = new Uint8Array(spare && spare.byteLength >= room ? spare : new ArrayBuffer(room));
    this.view = new DataView(this.output.buffer);
    this.end = HEADER_BYTES + 4 * blocks;
  }

  /** The shuffled streams of each block. They lie in the kernel's memory, until its next use. */
  *blocks(): Generator<Uint8Array[]> {
    const { size, blockSize, itemSize } = this.header;
    for (let index = 0; index * blockSize < size; index++) {
      const { heap, shuffled, plain } = workspace(blockSize);
      const block = this.input.subarray(index * blockSize, (index + 1) * blockSize);
      this.view.setUint32(HEADER_BYTES + 4 * index, this.end, true);
      heap.set(block, plain);
      kernel.shuffle(plain, block.length, shuffled, itemSize);
      const count = streamCount(this.header, block.length);
      const length = block.length / count;
      yield Array.from({ length: count }, (_, i) =>
        heap.subarray(shuffled + i * length, shuffled + (i + 1) * length)
      );
    }
  }

  addShorter(plain: Uint8Array, packed: Uint8Array): void {
    const stream = packed.length < plain.length ? packed : plain;
    this.view.setUint32(this.end, stream.length, true);
    this.output.set(stream, this.end + 4);
    this.end += 4 + stream.length;
  }

  finish(): Uint8Array {
    const { flags, itemSize, size, blockSize } = this.header;
    // Other readers expect that a chunk never grows by more than its header.
    const isStored = this.end >= HEADER_BYTES + size;
    if (isStored) this.output.set(this.input, HEADER_BYTES);
    const length = isStored ? HEADER_BYTES + size : this.end;
    this.output.set([2, 1, isStored ? flags | FLAG.stored : flags, itemSize]);
    [size, blockSize, length].forEach((number, i) => this.view.setUint32(4 + 4 * i, number, true));
    return this.output.subarray(0, length);
  }
}

/** Blosc with LZ4 and byte shuffling. `itemSize` must divide the input's length. The result lies in `spare` if that is large enough. */
export function encodeBlosc(
  bytes: Uint8Array,
  itemSize: number,
  spare?: ArrayBufferLike
): Uint8Array {
  const container = new Container(bytes, itemSize, COMPRESSOR.lz4, spare);
  const { heap, packed } = workspace(container.header.blockSize);
  for (const streams of container.blocks()) {
    for (const stream of streams) {
      const length = kernel.encodeLz4(stream.byteOffset, stream.length, packed);
      container.addShorter(stream, heap.subarray(packed, packed + length));
    }
  }
  return container.finish();
}

/** The same with Zstandard, which gives smaller files and takes longer. */
export async function encodeBloscZstd(
  bytes: Uint8Array,
  itemSize: number,
  spare?: ArrayBufferLike
): Promise<Uint8Array> {
  const zstd = (await import('numcodecs/zstd')).default.fromConfig({
    id: 'zstd',
    level: ZSTD_LEVEL
  });
  const container = new Container(bytes, itemSize, COMPRESSOR.zstd, spare);
  for (const streams of container.blocks()) {
    for (const stream of streams.map((each) => each.slice())) {
      container.addShorter(stream, await zstd.encode(stream));
    }
  }
  return container.finish();
}
