import { deflateSync } from 'node:zlib';
import { bytesPerPixel, type PixelType } from '$lib/imaging/pixel-type';
import type { Pixels } from '$lib/imaging/plane';
import type { PerDimension } from '$lib/ngff/axes';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import type { Image } from '$lib/ngff/image';
import { ChunkAssembler, type ChunkSink } from '$lib/ngff/write/chunk-assembler';
import { levelSizes } from '$lib/ngff/write/storage';
import { streamLevels, type Content, type Progress } from '$lib/ngff/write/stream-levels';
import type { Store } from '$lib/zarr/store';
import {
  CENTIMETRE,
  COMPRESSION,
  PREDICTOR,
  REDUCED_IMAGE,
  SAMPLE_FORMAT
} from '../shared/tiff-tags';
import { BigTiff, HEADER_BYTES, type Tags } from './big-tiff';
import { omeXmlOf } from './ome-xml';

export const TIFF_COMPRESSIONS = ['deflate', 'zstd', 'none'] as const;

export interface TiffSettings {
  compression: (typeof TIFF_COMPRESSIONS)[number];
  /** A multiple of 16, as TIFF requires. */
  tileSize: number;
  /** Bytes that follow the header, where no reader looks. */
  mark?: string;
  progress?: Progress;
}

const BLACK_IS_ZERO = 1;
/** Noise decides the size of a micrograph, so trying harder gains little. */
const [DEFLATE_LEVEL, ZSTD_LEVEL] = [1, 3];

/** Differences between neighbours are small, and compress better than the values. */
function takeDifferences(data: Pixels, width: number): void {
  for (let start = 0; start < data.length; start += width) {
    for (let i = start + width - 1; i > start; i--) data[i] -= data[i - 1];
  }
}

/** The tiles of one resolution, for every plane. */
class TiffLevel implements ChunkSink {
  readonly chunk: PerDimension;
  private readonly across: number;
  private readonly perPlane: number;
  private readonly offsets: number[] = [];
  private readonly lengths: number[] = [];
  private readonly hasPredictor: boolean;

  constructor(
    private readonly file: BigTiff,
    readonly size: PerDimension,
    private readonly pixelType: PixelType,
    private readonly settings: TiffSettings
  ) {
    // Some readers take every level's tiles to be as large as the first's.
    const { tileSize } = settings;
    this.chunk = { t: 1, c: 1, z: 1, y: tileSize, x: tileSize };
    this.across = Math.ceil(size.x / tileSize);
    this.perPlane = this.across * Math.ceil(size.y / tileSize);
    this.hasPredictor = settings.compression !== 'none' && !pixelType.startsWith('float');
  }

  async write({ t, c, z, y, x }: PerDimension, data: Pixels): Promise<void> {
    if (this.hasPredictor) takeDifferences(data, this.chunk.x);
    const bytes = await this.compress(
      new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    );
    const index = ((t * this.size.c + c) * this.size.z + z) * this.perPlane + y * this.across + x;
    [this.offsets[index], this.lengths[index]] = [this.file.append(bytes), bytes.length];
  }

  tagsOf(plane: number, pixelSize: Record<'x' | 'y', number> | undefined): Tags {
    const ofPlane = (values: number[]): { offsets: number[] } => ({
      offsets: values.slice(plane * this.perPlane, (plane + 1) * this.perPlane)
    });
    const perCentimetre = (micrometres: number): ['fraction', number, number] => {
      const scale = Math.max(1, Math.min(1e6, Math.floor(4e5 * micrometres)));
      return ['fraction', Math.min(2 ** 32 - 1, Math.round((1e4 / micrometres) * scale)), scale];
    };
    return {
      width: ['long', this.size.x],
      height: ['long', this.size.y],
      bitsPerSample: ['short', 8 * bytesPerPixel(this.pixelType)],
      sampleFormat: [
        'short',
        SAMPLE_FORMAT[this.pixelType.replace(/\d+/, '') as keyof typeof SAMPLE_FORMAT]
      ],
      samplesPerPixel: ['short', 1],
      photometric: ['short', BLACK_IS_ZERO],
      compression: ['short', COMPRESSION[this.settings.compression]],
      predictor: this.hasPredictor ? ['short', PREDICTOR.differences] : undefined,
      tileWidth: ['long', this.chunk.x],
      tileHeight: ['long', this.chunk.y],
      tileOffsets: ofPlane(this.offsets),
      tileByteCounts: ofPlane(this.lengths),
      ...(pixelSize && {
        xResolution: perCentimetre(pixelSize.x),
        yResolution: perCentimetre(pixelSize.y),
        resolutionUnit: ['short', CENTIMETRE]
      })
    };
  }

  private async compress(bytes: Uint8Array): Promise<Uint8Array> {
    const { compression } = this.settings;
    if (compression === 'none') return bytes;
    if (compression === 'deflate') return deflateSync(bytes, { level: DEFLATE_LEVEL });
    return (await import('numcodecs/zstd')).default
      .fromConfig({ id: 'zstd', level: ZSTD_LEVEL })
      .encode(bytes);
  }
}

export async function hasMark(folder: Store, name: string, mark: string): Promise<boolean> {
  const bytes = await folder.getRange?.(`/${name}`, { offset: HEADER_BYTES, length: mark.length });
  return new TextDecoder().decode(bytes) === mark;
}

/** A tiled BigTIFF with a page for each plane. Coarser levels are made anew, and hang from each page as SubIFDs. */
export async function writeOmeTiff(
  image: Image,
  name: string,
  content: Content,
  path: string,
  settings: TiffSettings
): Promise<void> {
  const stored = volumeOfLevel(image.finest);
  // OME has no 64-bit integers.
  const pixelType = stored.pixelType.endsWith('int64') ? 'float64' : stored.pixelType;
  const { size, pixelSize } = image.finest;
  const file = new BigTiff(path);
  try {
    file.append(Buffer.from(settings.mark ?? ''));
    const levels = levelSizes(size, {}).map(
      (each) => new TiffLevel(file, each, pixelType, settings)
    );
    await streamLevels(
      { ...stored, pixelType },
      levels.map((level) => new ChunkAssembler(level)),
      content,
      settings.progress
    );

    const isMeasured = image.multiscale.calibrated && pixelSize.x > 0 && pixelSize.y > 0;
    const tagsOf = (level: number, plane: number): Tags =>
      levels[level].tagsOf(
        plane,
        isMeasured ? { x: pixelSize.x * 2 ** level, y: pixelSize.y * 2 ** level } : undefined
      );
    // Last page first, since each must name the next.
    let next = 0;
    for (let plane = size.t * size.c * size.z - 1; plane >= 0; plane--) {
      const reduced: number[] = [];
      for (let level = levels.length - 1; level > 0; level--)
        reduced.unshift(
          file.addDirectory(
            { ...tagsOf(level, plane), subfileType: ['long', REDUCED_IMAGE] },
            reduced[0]
          )
        );
      const own: Tags = {
        subDirectories: reduced.length > 0 ? ['directory', ...reduced] : undefined,
        ...(plane === 0 && { description: omeXmlOf(image, name, pixelType), software: 'Platework' })
      };
      next = file.addDirectory({ ...tagsOf(0, plane), ...own }, next);
    }
    file.startAt(next);
  } finally {
    file.close();
  }
}
