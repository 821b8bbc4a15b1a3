import * as zarr from 'zarrita';
import type { Pixels, Plane } from '../imaging/plane';
import { namingDamage, type ZarrArray } from '../zarr/array';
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
  data: Pixels;
  stride: PerDimension;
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

  /** The smallest and largest value of the pixel type; infinite for floats. */
  get limits(): [number, number] {
    const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(this.array.dtype) ?? [];
    if (!bits) return [-Infinity, Infinity];
    const values = 2 ** Math.min(Number(bits), 53);
    return unsigned ? [0, values - 1] : [-values / 2, values / 2 - 1];
  }

  async readPlane(index: PlaneIndex = {}): Promise<Plane> {
    const wanted = { t: 0, c: 0, z: 0, ...index, y: null, x: null };
    const selection = this.dimensions.map((dimension) => (dimension ? wanted[dimension] : 0));
    const read = await namingDamage(this.array, () => zarr.get(this.array, selection));
    const { x: width, y: height } = this.size;
    const data = asPixels(read.data);
    const xFirst = this.dimensions.indexOf('x') < this.dimensions.indexOf('y');
    const [yStep, xStep] = xFirst ? [read.stride[1], read.stride[0]] : read.stride;
    if (xStep === 1 && yStep === width) return { data, width, height };
    const byRows = data.map((_, i) => data[Math.floor(i / width) * yStep + (i % width) * xStep]);
    return { data: byRows, width, height };
  }

  /** `position` counts chunks, not pixels. */
  async readChunk(position: PerDimension, signal?: AbortSignal): Promise<Chunk> {
    const coordinates = this.dimensions.map((dimension) => (dimension ? position[dimension] : 0));
    const chunk = await namingDamage(this.array, () =>
      this.array.getChunk(coordinates, { signal })
    );
    return { data: asPixels(chunk.data), stride: perDimension(this.dimensions, chunk.stride, 0) };
  }
}

/** 64-bit integers become doubles, which are exact up to 2^53. */
function asPixels(data: zarr.TypedArray<zarr.DataType>): Pixels {
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) {
    const doubles = new Float64Array(data.length);
    for (let i = 0; i < data.length; i++) doubles[i] = Number(data[i]);
    return doubles;
  }
  return data as Pixels;
}
