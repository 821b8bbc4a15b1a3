import { decode } from 'fast-png';
import { copyOverlap } from '$lib/imaging/patch';
import type { Pixels } from '$lib/imaging/plane';
import { reasonOf } from '$lib/zarr/errors';
import { FileFault } from '../reader';
import type { FileBytes } from './file-bytes';
import type { Picture, PictureFile } from './picture';
import { unpackBits } from './samples';

export const isPng = (head: string): boolean => head.startsWith('\x89PNG\r\n\x1a\n');

/** By colour type. A palette's numbers are the pixel values, as in a label image. */
const SAMPLES = new Map([
  [0, 1],
  [2, 3],
  [3, 1],
  [4, 2],
  [6, 4]
]);
/** A PNG can only be decoded whole. */
const MOST_BYTES = 2 ** 29;
const HEADER_BYTES = 26;
/** Some programs write a little more after the closing chunk. */
const TAIL_BYTES = 4096;

export class PngFile implements PictureFile {
  private readonly picture: Picture;

  constructor(private readonly file: FileBytes) {
    const header = Buffer.from(file.read(0, HEADER_BYTES));
    const [width, height, depth] = [header.readUInt32BE(16), header.readUInt32BE(20), header[24]];
    const samples = SAMPLES.get(header[25]);
    if (!samples || width * height === 0 || ![1, 2, 4, 8, 16].includes(depth))
      throw new FileFault(file.path, 'is damaged: its PNG header makes no sense');
    if (width * height * samples * Math.ceil(depth / 8) > MOST_BYTES)
      throw new FileFault(
        file.path,
        `has ${width}×${height} pixels, which is over the 512 MiB that a PNG may hold. Save it as a TIFF`
      );
    const tail = Math.min(file.size, TAIL_BYTES);
    if (!Buffer.from(file.read(file.size - tail, tail)).includes('IEND'))
      throw new FileFault(file.path, 'is cut short');
    this.picture = {
      width,
      height,
      samples,
      pixelType: depth === 16 ? 'uint16' : 'uint8',
      block: { c: samples, y: height, x: width },
      paint: async (sample, target, cache) => {
        const { data } = await cache.get(file.path, false, () => ({ data: this.decode() }));
        const stride = { x: samples, y: samples * width };
        copyOverlap({ x: 0, y: 0, width, height, data, offset: sample, stride }, target);
      }
    };
  }

  page(index: number): Picture {
    if (index > 0) throw new FileFault(this.file.path, `has no page ${index + 1}`);
    return this.picture;
  }

  /** Grey pictures are often saved in colour, with or without an alpha that says nothing. */
  distinctSamples(): number[] {
    const { samples, pixelType } = this.picture;
    if (samples === 1) return [0];
    const data = this.decode();
    const holdsThroughout = (test: (at: number) => boolean): boolean => {
      for (let at = 0; at < data.length; at += samples) if (!test(at)) return false;
      return true;
    };
    const isGrey =
      samples < 3 ||
      holdsThroughout((at) => data[at] === data[at + 1] && data[at] === data[at + 2]);
    const opaque = pixelType === 'uint8' ? 255 : 65535;
    const hasAlpha =
      samples % 2 === 0 && !holdsThroughout((at) => data[at + samples - 1] === opaque);
    return [...(isGrey ? [0] : [0, 1, 2]), ...(hasAlpha ? [samples - 1] : [])];
  }

  private decode(): Pixels {
    const { width, height, samples } = this.picture;
    const bytes = this.file.read(0, this.file.size);
    try {
      const { data, depth } = decode(bytes, { checkCrc: true });
      const values = data as Uint8Array | Uint16Array;
      if (depth >= 8) return values;
      const unpacked = new Uint8Array(width * height * samples);
      unpackBits(values as Uint8Array, depth, width * samples, unpacked);
      return unpacked;
    } catch (cause) {
      throw new FileFault(this.file.path, `is damaged (${reasonOf(cause)})`, { cause });
    }
  }
}
