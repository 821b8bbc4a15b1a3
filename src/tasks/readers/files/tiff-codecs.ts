import { inflateSync } from 'node:zlib';
import { COMPRESSION } from '../../shared/tiff-tags';
import { decodeLzw } from './lzw';
import { toRgb } from './samples';
import type { TiffDirectory } from './tiff-directory';

const Y_CB_CR = 6;

/** Gives at most `limit` bytes, where the method allows that to be enforced. */
type Decompress = (
  bytes: Uint8Array<ArrayBuffer>,
  limit: number,
  page: TiffDirectory
) => Uint8Array | Promise<Uint8Array>;

const inflate: Decompress = (bytes, limit) =>
  inflateSync(bytes, { maxOutputLength: limit, chunkSize: Math.max(limit + 1, 64) });

const unpackRuns: Decompress = (bytes, limit) => {
  const output = new Uint8Array(limit);
  let written = 0;
  for (let at = 0; at + 1 < bytes.length && written < limit;) {
    const header = bytes[at++];
    const count = Math.min(limit - written, header < 128 ? header + 1 : (257 - header) % 129);
    if (header < 128) output.set(bytes.subarray(at, (at += count)), written);
    else if (header > 128) output.fill(bytes[at++], written, written + count);
    written += at > bytes.length ? 0 : count;
  }
  return output.subarray(0, written);
};

const decodeZstd: Decompress = async (bytes) =>
  (await import('numcodecs/zstd')).default.fromConfig({ id: 'zstd' }).decode(bytes);

const decodeJpeg: Decompress = async (bytes, _, page) => {
  const { getDecoder } = await import('geotiff');
  const JPEGTables = page.has('jpegTables') ? page.bytes('jpegTables') : undefined;
  const decoder = await getDecoder(COMPRESSION.jpeg, { JPEGTables } as never);
  const decoded = new Uint8Array(await decoder.decodeBlock(bytes.buffer));
  if (page.number('photometric', 1) === Y_CB_CR) toRgb(decoded);
  return decoded;
};

const DECOMPRESSORS = new Map<number, Decompress>([
  [COMPRESSION.none, (bytes) => bytes],
  [COMPRESSION.lzw, decodeLzw],
  [COMPRESSION.deflate, inflate],
  [COMPRESSION.oldDeflate, inflate],
  [COMPRESSION.packBits, unpackRuns],
  [COMPRESSION.zstd, decodeZstd],
  [COMPRESSION.jpeg, decodeJpeg]
]);

/** Undefined for a method that cannot be read. Only JPEG is known to fill in colour that was stored coarser. */
export function decompressorOf(page: TiffDirectory): Decompress | undefined {
  const compression = page.number('compression', COMPRESSION.none);
  const isSubsampled =
    page.number('photometric', 1) === Y_CB_CR && compression !== COMPRESSION.jpeg;
  return isSubsampled ? undefined : DECOMPRESSORS.get(compression);
}
