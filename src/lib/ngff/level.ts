import { allocateLike, paste, type Pixels, type Plane } from '../imaging/plane';
import { readChunk, type ZarrArray } from '../zarr/array';
import { StoreError } from '../zarr/errors';
import type { PerDimension } from './axes';
import { perDimension, type Multiscale } from './multiscale';

export interface PlaneIndex {
  t?: number;
  c?: number;
  z?: number;
}

/** A decoded chunk, with the steps through `data` along each dimension. */
export interface Chunk {
  data: Pixels | BigInt64Array | BigUint64Array;
  stride: PerDimension;
  /** No chunk of its array has been found so far, so it is only the fill value. */
  isUnwritten?: boolean;
}

/** One resolution of an image, addressed as t, c, z, y and x whatever axes it stores. */
export class Level {
  /** Pixels along each dimension; 1 where the image has no such axis. */
  readonly size: PerDimension;
  readonly chunkSize: PerDimension;

  constructor(
    private readonly array: ZarrArray,
    private readonly dimensions: Multiscale['dimensions'],
    readonly pixelSize: PerDimension,
    readonly origin: PerDimension
  ) {
    if (array.shape.length !== dimensions.length) {
      const problem = `has ${array.shape.length} dimensions, but its image names ${dimensions.length} axes.`;
      throw new StoreError(this.location, problem);
    }
    if (!array.is('number') && !array.is('bigint')) {
      throw new StoreError(this.location, `holds ${array.dtype} values, not pixels.`);
    }
    this.size = perDimension(dimensions, array.shape, 1);
    this.chunkSize = perDimension(dimensions, array.chunks, 1);
  }

  get location(): string {
    return this.array.store.location;
  }

  get dataType(): string {
    return this.array.store.holdsHalves ? 'float16' : this.array.dtype;
  }

  /** False until a chunk that exists has been read. */
  get hasChunks(): boolean {
    return this.array.store.hasAnswered;
  }

  /** The smallest and largest value of the pixel type; infinite for floats. */
  get limits(): [number, number] {
    const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(this.array.dtype) ?? [];
    if (!bits || this.array.store.holdsHalves) return [-Infinity, Infinity];
    const values = 2 ** Math.min(Number(bits), 53);
    return unsigned ? [0, values - 1] : [-values / 2, values / 2 - 1];
  }

  async readPlane({ t = 0, c = 0, z = 0 }: PlaneIndex = {}): Promise<Plane> {
    const { x: width, y: height } = this.size;
    const at = { t, c, z };
    let data: Pixels | undefined;
    for (let y = 0; y * this.chunkSize.y < height; y++) {
      const across = Array.from({ length: Math.ceil(width / this.chunkSize.x) }, (_, x) =>
        this.readChunk({ ...this.chunkOf(at), y, x })
      );
      for (const [x, chunk] of (await Promise.all(across)).entries()) {
        const part = this.planeIn(chunk, at);
        if (part.width === width && part.height === height)
          return { ...part, data: part.data.subarray(0, width * height) };
        data ??= allocateLike(part.data, width * height);
        paste(part, { data, width, height }, x * this.chunkSize.x, y * this.chunkSize.y);
      }
    }
    return { data: data ?? new Uint8Array(), width, height };
  }

  /** `position` counts chunks, not pixels. */
  async readChunk(position: PerDimension, signal?: AbortSignal): Promise<Chunk> {
    const coordinates = this.dimensions.map((dimension) => (dimension ? position[dimension] : 0));
    const { data, stride } = await readChunk(this.array, coordinates, signal);
    return {
      isUnwritten: !this.hasChunks,
      data: data as Chunk['data'],
      stride: perDimension(this.dimensions, stride, 0)
    };
  }

  /** The position, in chunks, of those that hold a plane. */
  chunkOf({ t, c, z }: Required<PlaneIndex>): Required<PlaneIndex> {
    const size = this.chunkSize;
    return { t: Math.floor(t / size.t), c: Math.floor(c / size.c), z: Math.floor(z / size.z) };
  }

  /** Where a plane starts in a chunk that holds it. */
  offsetIn({ stride }: Chunk, { t, c, z }: Required<PlaneIndex>): number {
    const size = this.chunkSize;
    return (t % size.t) * stride.t + (c % size.c) * stride.c + (z % size.z) * stride.z;
  }

  private planeIn(chunk: Chunk, index: Required<PlaneIndex>): Plane {
    const { x: width, y: height } = this.chunkSize;
    const { stride } = chunk;
    const from = asPixels(chunk.data).subarray(this.offsetIn(chunk, index));
    if (stride.x === 1 && stride.y === width) return { data: from, width, height };
    const data = allocateLike(from, width * height).map(
      (_, i) => from[Math.floor(i / width) * stride.y + (i % width) * stride.x]
    );
    return { data, width, height };
  }
}

/** 64-bit integers become doubles, which are exact up to 2^53. */
export function asPixels(data: Chunk['data']): Pixels {
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) {
    const doubles = new Float64Array(data.length);
    for (let i = 0; i < data.length; i++) doubles[i] = Number(data[i]);
    return doubles;
  }
  return data;
}
