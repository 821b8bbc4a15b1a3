import {
  cellsOver,
  copyOverlap,
  intersection,
  type GridCell,
  type Patch
} from '$lib/imaging/patch';
import type { PixelType } from '$lib/imaging/pixel-type';
import type { Pixels, Rectangle } from '$lib/imaging/plane';
import type { BlockCache } from '$lib/ngff/block-cache';
import { reasonOf } from '$lib/zarr/errors';
import { COMPRESSION } from '../../shared/tiff-tags';
import { FileFault } from '../reader';
import type { Picture } from './picture';
import { decompressorOf } from './tiff-codecs';
import { TiffDirectory } from './tiff-directory';
import { TiffSamples } from './tiff-samples';

const MOST_BLOCK_BYTES = 2 ** 30;
/** No method packs better than Zstandard does a constant, so a block that claims to is damaged. */
const BEST_RATIO = 2 ** 15;
const MOST_SAMPLES = 4096;
const MOST_REDUCTIONS = 32;

/** Small enough to stay in the processor's cache between the read and the copy. */
const scratch = new Uint8Array(2 ** 18);

/** The pixels of one directory. They lie in blocks: strips or tiles. */
export class TiffPage implements Picture {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly pixelType: PixelType;
  readonly block: Picture['block'];
  private readonly values: TiffSamples;
  private readonly stored: Picture['block'];
  private readonly offsets: Float64Array;
  private readonly lengths: Float64Array;
  private readonly isTiled: boolean;
  /** Uncompressed, so that only the rows that are wanted need be read. */
  private readonly isPlain: boolean;

  /** `later` takes the pixels that many pages further on in the file. */
  constructor(
    private readonly directory: TiffDirectory,
    later = 0
  ) {
    const number = directory.number.bind(directory);
    [this.width, this.height] = [number('width', 0), number('height', 0)];
    this.samples = number('samplesPerPixel', 1);
    this.values = new TiffSamples(directory);
    this.pixelType = this.values.pixelType;
    this.isTiled = directory.has('tileWidth');
    this.stored = {
      c: number('planarConfiguration', 1) === 2 ? 1 : this.samples,
      y: this.isTiled
        ? number('tileHeight', 0)
        : Math.min(number('rowsPerStrip', 0) || Infinity, this.height),
      x: this.isTiled ? number('tileWidth', 0) : this.width
    };
    const sizes = [this.width, this.height, this.samples, this.stored.x, this.stored.y];
    if (
      !sizes.every((size) => Number.isInteger(size) && size > 0 && size < 2 ** 31) ||
      this.samples > MOST_SAMPLES
    )
      throw directory.damaged('a page has no sensible size');
    const compression = number('compression', COMPRESSION.none);
    if (!decompressorOf(directory)) {
      const problem = `is compressed in a way that cannot be read (method ${compression}). Save it again with LZW, Deflate or no compression`;
      throw new FileFault(directory.file.path, problem);
    }
    const isUncompressed = compression === COMPRESSION.none;
    if (later > 0 && !isUncompressed)
      throw new FileFault(directory.file.path, 'is cut short: it ends after page 1');
    this.isPlain = isUncompressed && this.values.isAddressable;
    this.block = this.isPlain ? { c: 1, y: 1, x: 1 } : this.stored;

    const kind = directory.has('tileOffsets') ? 'tile' : 'strip';
    const shift = later * this.height * this.values.rowBytes(this.width * this.samples);
    this.offsets = directory.numbers(`${kind}Offsets`).map((offset) => offset + shift);
    this.lengths = directory.numbers(`${kind}ByteCounts`);
    this.requireBlocks(isUncompressed);
  }

  reductions(): Picture[] {
    const { file, dialect } = this.directory;
    const offsets = this.directory.numbers('subDirectories').subarray(0, MOST_REDUCTIONS);
    return Array.from(offsets, (offset) => new TiffPage(new TiffDirectory(file, dialect, offset)));
  }

  async paint(sample: number, target: Patch, cache: BlockCache): Promise<void> {
    const { stored, width, height, directory } = this;
    const whole = { x: 0, y: 0, width, height };
    const area = intersection(target, whole);
    if (!area) return;
    const [across, down] = this.grid;
    const first = Math.floor(sample / stored.c) * across * down;
    const blocks = cellsOver(area, stored)
      .map((cell) => ({ cell, index: first + cell.row * across + cell.column }))
      // A tile that was never written is empty.
      .filter(({ index }) => this.lengths[index] > 0);
    if (this.isPlain) {
      return directory.file.use(() => {
        for (const { cell, index } of blocks)
          this.paintRows(this.offsets[index], cell, sample, area, target);
      });
    }
    const stride = { x: stored.c, y: stored.c * stored.x };
    for (const { cell, index } of blocks) {
      const [used, held] = [area, whole].map((each) => intersection(cell, each));
      const isUsedUp =
        stored.c === 1 && used?.width === held?.width && used?.height === held?.height;
      const key = `${directory.file.path} ${this.offsets[index]}`;
      const { data } = await cache.get(key, isUsedUp, async () => ({
        data: await this.decode(index)
      }));
      copyOverlap({ ...cell, data, offset: sample % stored.c, stride }, target, area);
    }
  }

  private get grid(): [across: number, down: number] {
    return [Math.ceil(this.width / this.stored.x), Math.ceil(this.height / this.stored.y)];
  }

  /** The last strip has only the rows that are left. */
  private bytesOfBlock(index: number): number {
    const { c, y, x } = this.stored;
    const rows = this.isTiled ? y : Math.min(y, this.height - (index % this.grid[1]) * y);
    return rows * this.values.rowBytes(x * c);
  }

  private requireBlocks(isUncompressed: boolean): void {
    const { directory, offsets, lengths } = this;
    const count = (this.grid[0] * this.grid[1] * this.samples) / this.stored.c;
    if (offsets.length < count || lengths.length < count)
      throw directory.damaged('a page lists too few strips or tiles');
    let end = 0;
    for (let index = 0; index < count; index++) {
      if (lengths[index] === 0 && this.isTiled) continue;
      const bytes = this.bytesOfBlock(index);
      if (
        !Number.isInteger(offsets[index] + lengths[index]) ||
        bytes > lengths[index] * (isUncompressed ? 1 : BEST_RATIO)
      )
        throw directory.damaged('a strip or tile is too short for its pixels');
      if (!this.isPlain && bytes > MOST_BLOCK_BYTES)
        throw new FileFault(
          directory.file.path,
          'has a compressed strip of over 1 GiB. Save it again in tiles'
        );
      end = Math.max(end, offsets[index] + (isUncompressed ? bytes : lengths[index]));
    }
    directory.file.require(end);
  }

  private paintRows(
    offset: number,
    cell: GridCell,
    sample: number,
    area: Rectangle,
    target: Patch
  ): void {
    const part = intersection(cell, area) ?? area;
    const { c } = this.stored;
    const pixelBytes = this.values.rowBytes(c);
    const rowBytes = cell.width * pixelBytes;
    // One read of whole rows is quicker than one for each, unless most of each row is not wanted.
    const takesWholeRows = 4 * part.width >= cell.width && rowBytes <= scratch.length;
    const rows = takesWholeRows ? Math.floor(scratch.length / rowBytes) : 1;
    const columns = takesWholeRows ? cell.width : Math.floor(scratch.length / pixelBytes);
    const span = takesWholeRows ? cell : part;
    for (let y = part.y; y < part.y + part.height; y += rows) {
      for (let x = span.x; x < span.x + span.width; x += columns) {
        const width = Math.min(columns, span.x + span.width - x);
        const height = Math.min(rows, part.y + part.height - y);
        const bytes = scratch.subarray(0, width * height * pixelBytes);
        this.directory.file.readInto(
          bytes,
          offset + (y - cell.y) * rowBytes + (x - cell.x) * pixelBytes
        );
        const data = this.values.valuesOf(bytes, width * c, c).subarray(sample % c);
        copyOverlap({ x, y, width, height, data, stride: { x: c, y: c * width } }, target, part);
      }
    }
  }

  private async decode(index: number): Promise<Pixels> {
    const { directory, stored } = this;
    const perRow = stored.x * stored.c;
    const needed = this.bytesOfBlock(index);
    const packed = directory.file.read(this.offsets[index], this.lengths[index]);
    try {
      // Some writers fill up the last strip.
      const limit = Math.min(stored.y * this.values.rowBytes(perRow), MOST_BLOCK_BYTES);
      const bytes = await decompressorOf(directory)?.(packed, limit, directory);
      if (!bytes || bytes.length < needed) throw new Error('a strip or tile holds too few pixels');
      return this.values.valuesOf(bytes.subarray(0, needed), perRow, stored.c);
    } catch (cause) {
      throw directory.damaged(reasonOf(cause), cause);
    }
  }
}
