import { allocatePixels, isPixelType, type PixelType } from '$lib/imaging/pixel-type';
import type { Pixels } from '$lib/imaging/plane';
import { asPixels } from '$lib/ngff/level';
import { floatOfHalf } from '$lib/zarr/array-metadata';
import { PREDICTOR, SAMPLE_FORMAT } from '../../shared/tiff-tags';
import { FileFault } from '../reader';
import { swapBytes, undoDifferences, undoFloatDifferences, unpackBits } from './samples';
import type { TiffDirectory } from './tiff-directory';

type ArrayOver = new (buffer: ArrayBufferLike, offset: number, length: number) => Pixels;

/** How a page spells its values. */
export class TiffSamples {
  readonly bits: number;
  readonly pixelType: PixelType;
  /** Whether the bytes of a row can be read from any pixel on. */
  readonly isAddressable: boolean;
  private readonly predictor: number;
  private readonly littleEndian: boolean;

  constructor(page: TiffDirectory) {
    const bits = (this.bits = page.number('bitsPerSample', 1));
    const format = page.number('sampleFormat', SAMPLE_FORMAT.uint);
    const kind = Object.entries(SAMPLE_FORMAT).find(([, code]) => code === format)?.[0];
    const isPacked = kind === 'uint' && Number.isInteger(bits) && bits > 0 && bits <= 16;
    const type = isPacked
      ? `uint${bits > 8 ? 16 : 8}`
      : `${kind}${bits}`.replace('float16', 'float32');
    this.predictor = page.number('predictor', PREDICTOR.none);
    const isUniform = page.numbers('bitsPerSample').every((each) => each === bits);
    const isPredictable =
      this.predictor === PREDICTOR.none ||
      (bits % 8 === 0 && this.predictor <= PREDICTOR.floatDifferences);
    if (!isPixelType(type) || !isUniform || !isPredictable)
      throw new FileFault(
        page.file.path,
        `has ${bits}-bit values of a kind that cannot be read. Save it again as 8, 16 or 32-bit`
      );
    this.pixelType = type;
    this.littleEndian = page.dialect.littleEndian;
    this.isAddressable = bits % 8 === 0 && this.predictor === PREDICTOR.none;
  }

  rowBytes(perRow: number): number {
    return Math.ceil((perRow * this.bits) / 8);
  }

  /** Whole rows of `perRow` values, with `samples` to a pixel. The bytes are changed in place. */
  valuesOf(stored: Uint8Array, perRow: number, samples: number): Pixels {
    const { bits, pixelType, predictor } = this;
    if (bits % 8 !== 0) {
      const values = allocatePixels(pixelType, (stored.length / this.rowBytes(perRow)) * perRow);
      unpackBits(stored, bits, perRow, values);
      return values;
    }
    const size = bits / 8;
    const bytes = stored.byteOffset % size === 0 ? stored : new Uint8Array(stored);
    if (predictor === PREDICTOR.floatDifferences)
      undoFloatDifferences(bytes, size, perRow, samples);
    else if (!this.littleEndian) swapBytes(bytes, size);
    if (predictor === PREDICTOR.differences) undoDifferences(bytes, size, perRow, samples);

    const span = [bytes.buffer, bytes.byteOffset, bytes.length / size] as const;
    if (pixelType === 'int64') return asPixels(new BigInt64Array(...span));
    if (pixelType === 'uint64') return asPixels(new BigUint64Array(...span));
    if (pixelType === 'float32' && bits === 16)
      return Float32Array.from(new Uint16Array(...span), floatOfHalf);
    return new (allocatePixels(pixelType, 0).constructor as ArrayOver)(...span);
  }
}
