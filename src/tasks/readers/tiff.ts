import { readFile } from 'node:fs/promises';
import { addDecoder, BaseDecoder, fromArrayBuffer, type GeoTIFFImage } from 'geotiff';
import type { Pixels, Plane } from '$lib/imaging/plane';
import { reasonOf } from '$lib/zarr/errors';
import { decodeLzw } from './lzw';

const [UNCOMPRESSED, LZW] = [1, 5];
const MAX_BYTES_PER_PIXEL = 8;

class LzwDecoder extends BaseDecoder {
  override decodeBlock(buffer: ArrayBufferLike): ArrayBuffer {
    const { tileWidth, tileHeight } = this.parameters;
    return decodeLzw(new Uint8Array(buffer), tileWidth * tileHeight * MAX_BYTES_PER_PIXEL).buffer;
  }
}
addDecoder(LZW, async () => LzwDecoder);

interface Page {
  image: GeoTIFFImage;
  /** Its strips or tiles. */
  blocks: Uint8Array[];
}

async function openFirstPage(bytes: Uint8Array<ArrayBuffer>): Promise<Page> {
  const image = await (await fromArrayBuffer(bytes.buffer)).getImage();
  const directory = image.getFileDirectory();
  const block = image.isTiled ? 'Tile' : 'Strip';
  const offsets = Array.from((await directory.loadValue(`${block}Offsets`)) ?? [], Number);
  const lengths = Array.from((await directory.loadValue(`${block}ByteCounts`)) ?? [], Number);
  // geotiff does not check this, and may fill what is missing with zeros.
  const needed = offsets.reduce((end, offset, i) => Math.max(end, offset + lengths[i]), 0);
  if (needed > bytes.length) throw new Error(`it has ${bytes.length} of ${needed} bytes`);
  return { image, blocks: offsets.map((offset, i) => bytes.subarray(offset, offset + lengths[i])) };
}

/** Plain strips are the pixels already. Copying them is many times quicker than geotiff's reading. */
function copyPlainStrips({ image, blocks }: Page): Pixels | undefined {
  const compression = image.getFileDirectory().getValue('Compression') ?? UNCOMPRESSED;
  if (compression !== UNCOMPRESSED || image.isTiled || !image.littleEndian) return undefined;
  const pixels = image.getArrayForSample(0, image.getWidth() * image.getHeight());
  const isWhole = pixels.byteLength === blocks.reduce((sum, { length }) => sum + length, 0);
  if (!isWhole || image.getBitsPerSample() !== 8 * pixels.BYTES_PER_ELEMENT) return undefined;
  const target = new Uint8Array(pixels.buffer);
  let offset = 0;
  for (const block of blocks) {
    target.set(block, offset);
    offset += block.length;
  }
  return pixels;
}

/** The first page of a greyscale TIFF, which must have the size that its acquisition states. */
export async function readTiff(file: string, width: number, height: number): Promise<Plane> {
  const damaged = (cause: unknown): never => {
    throw new Error(
      `${file} is cut short or is not a TIFF (${reasonOf(cause)}). Copy it again from the microscope.`,
      { cause }
    );
  };
  const page = await openFirstPage(new Uint8Array(await readFile(file))).catch(damaged);
  const { image } = page;
  if (image.getWidth() !== width || image.getHeight() !== height) {
    throw new Error(
      `${file} has ${image.getWidth()}×${image.getHeight()} pixels, but the acquisition's metadata gives ${width}×${height}. Use the files as the microscope wrote them.`
    );
  }
  if (image.getSamplesPerPixel() !== 1) {
    throw new Error(`${file} is a colour image. Use the greyscale file that the microscope wrote.`);
  }
  const data = copyPlainStrips(page) ?? (await image.readRasters().catch(damaged))[0];
  return { data, width, height };
}
