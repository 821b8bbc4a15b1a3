// The Blosc 1 container: a header, the offset of each block, then the blocks. A block is one stream,
// or one for each byte of an item. A stream is its length and its bytes, stored plain if that is shorter.

export const HEADER_BYTES = 16;

export const FLAG = { shuffled: 1, stored: 2, bitShuffled: 4, unsplit: 16 };
/** The top three bits of the flags. */
export const COMPRESSOR = { lz4: 1, zstd: 4 };

export interface Header {
  flags: number;
  itemSize: number;
  size: number;
  blockSize: number;
}

/** A short last block is never split, nor are wide or few items. */
export function streamCount({ flags, itemSize, blockSize }: Header, size: number): number {
  const isSplit =
    !(flags & FLAG.unsplit) && size === blockSize && itemSize <= 16 && size >= 128 * itemSize;
  return isSplit ? itemSize : 1;
}
