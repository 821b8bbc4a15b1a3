const ENTRY_BYTES = 16;
const CHECKSUM_BYTES = 4;

const CRC32C_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0x82f63b78 : 0);
  return byte;
});

function crc32c(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) crc = CRC32C_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export const SHARD_INDEX = {
  index_codecs: [{ name: 'bytes', configuration: { endian: 'little' } }, { name: 'crc32c' }],
  index_location: 'end'
};

/** Encoded chunks by their place in the shard, of `count` places, followed by the index. */
export function encodeShard(chunks: Map<number, Uint8Array>, count: number): Uint8Array {
  const sorted = [...chunks].sort(([a], [b]) => a - b);
  const indexStart = sorted.reduce((sum, [, { length }]) => sum + length, 0);
  const shard = new Uint8Array(indexStart + count * ENTRY_BYTES + CHECKSUM_BYTES);
  const view = new DataView(shard.buffer, indexStart);
  // All bits set marks a chunk that is absent.
  const index = shard.subarray(indexStart, -CHECKSUM_BYTES).fill(255);
  let offset = 0;
  for (const [place, bytes] of sorted) {
    shard.set(bytes, offset);
    view.setBigUint64(place * ENTRY_BYTES, BigInt(offset), true);
    view.setBigUint64(place * ENTRY_BYTES + 8, BigInt(bytes.length), true);
    offset += bytes.length;
  }
  view.setUint32(index.length, crc32c(index), true);
  return shard;
}
