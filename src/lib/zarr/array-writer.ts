import type { AbsolutePath } from 'zarrita';
import { product } from './array-metadata';
import { encodeBlosc, encodeBloscZstd } from './blosc/encode';
import { writeJsonFile, type ZarrFormat } from './group';
import type { JsonObject } from './json';
import { encodeShard, SHARD_INDEX } from './shard';
import type { WritableStore } from './store';
import { encodeStrings } from './strings';

const NUMBER_TYPES = {
  uint8: { array: Uint8Array, v2: '|u1' },
  int8: { array: Int8Array, v2: '|i1' },
  uint16: { array: Uint16Array, v2: '<u2' },
  int16: { array: Int16Array, v2: '<i2' },
  uint32: { array: Uint32Array, v2: '<u4' },
  int32: { array: Int32Array, v2: '<i4' },
  int64: { array: BigInt64Array, v2: '<i8' },
  uint64: { array: BigUint64Array, v2: '<u8' },
  float32: { array: Float32Array, v2: '<f4' },
  float64: { array: Float64Array, v2: '<f8' },
  bool: { array: Uint8Array, v2: '|b1' }
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;

export function numberTypeOf(values: ArrayBufferView): NumberType {
  const names = Object.keys(NUMBER_TYPES) as NumberType[];
  const name = names.find((candidate) => values instanceof NUMBER_TYPES[candidate].array);
  if (!name) throw new TypeError(`Cannot store a ${values.constructor.name}.`);
  return name;
}

export const COMPRESSIONS = ['lz4', 'zstd'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export interface ArrayLayout {
  format: ZarrFormat;
  dataType: NumberType | 'string';
  shape: number[];
  chunks: number[];
  /** Zarr v3 only. Each length is a multiple of the chunk's. */
  shards?: number[];
  /** Inside Blosc. LZ4 unless given. */
  compression?: Compression;
  dimensionNames?: string[];
  attributes?: JsonObject;
}

const BLOSC = {
  lz4: { cname: 'lz4', clevel: 5, blocksize: 0 },
  zstd: { cname: 'zstd', clevel: 2, blocksize: 0 }
};
const BYTE_SHUFFLE = 1;

const itemSizeOf = ({ dataType }: ArrayLayout): number =>
  dataType === 'string' ? 1 : NUMBER_TYPES[dataType].array.BYTES_PER_ELEMENT;

const fillOf = (type: ArrayLayout['dataType']): string | number | boolean =>
  type === 'string' ? '' : type !== 'bool' && 0;

function metadataV2({ dataType, shape, chunks, compression = 'lz4' }: ArrayLayout): JsonObject {
  const isText = dataType === 'string';
  return {
    zarr_format: 2,
    shape,
    chunks,
    dtype: isText ? '|O' : NUMBER_TYPES[dataType].v2,
    fill_value: fillOf(dataType),
    order: 'C',
    filters: isText ? [{ id: 'vlen-utf8' }] : null,
    compressor: { id: 'blosc', ...BLOSC[compression], shuffle: BYTE_SHUFFLE },
    dimension_separator: '/'
  };
}

function metadataV3(layout: ArrayLayout): JsonObject {
  const { dataType, chunks, shards, compression = 'lz4' } = layout;
  const codecs = [
    dataType === 'string'
      ? { name: 'vlen-utf8', configuration: {} }
      : { name: 'bytes', configuration: { endian: 'little' } },
    {
      name: 'blosc',
      configuration: { ...BLOSC[compression], shuffle: 'shuffle', typesize: itemSizeOf(layout) }
    }
  ];
  return {
    zarr_format: 3,
    node_type: 'array',
    shape: layout.shape,
    data_type: dataType,
    chunk_grid: { name: 'regular', configuration: { chunk_shape: shards ?? chunks } },
    chunk_key_encoding: { name: 'default', configuration: { separator: '/' } },
    fill_value: fillOf(dataType),
    codecs: shards
      ? [
          {
            name: 'sharding_indexed',
            configuration: { chunk_shape: chunks, codecs, ...SHARD_INDEX }
          }
        ]
      : codecs,
    dimension_names: layout.dimensionNames,
    attributes: layout.attributes ?? {}
  };
}

/** Writes a Blosc array, one whole chunk at a time. */
export class ArrayWriter {
  /** How many chunks a file holds along each axis. */
  private readonly perFile: number[];
  private readonly openShards = new Map<AbsolutePath, Map<number, Uint8Array>>();
  /** Fresh memory for each chunk would cost a third as much as encoding it. */
  private readonly spares: ArrayBufferLike[] = [];

  private constructor(
    private readonly store: WritableStore,
    readonly layout: ArrayLayout
  ) {
    this.perFile = layout.chunks.map((length, axis) => (layout.shards?.[axis] ?? length) / length);
  }

  static async create(store: WritableStore, layout: ArrayLayout): Promise<ArrayWriter> {
    if (layout.format === 3) {
      await writeJsonFile(store, '/zarr.json', metadataV3(layout));
    } else {
      await writeJsonFile(store, '/.zarray', metadataV2(layout));
      if (layout.attributes) await writeJsonFile(store, '/.zattrs', layout.attributes);
    }
    return new ArrayWriter(store, layout);
  }

  /** The file that holds a chunk. */
  keyOf(coordinates: number[]): AbsolutePath {
    const file = coordinates.map((index, axis) => Math.floor(index / this.perFile[axis]));
    return `/${(this.layout.format === 3 ? ['c', ...file] : file).join('/') || 0}`;
  }

  /** `values` fills the chunk in C order, also where the chunk reaches past the array's edge. */
  async writeChunk(coordinates: number[], values: ArrayBufferView | string[]): Promise<void> {
    const { shards, compression } = this.layout;
    const bytes = Array.isArray(values)
      ? encodeStrings(values)
      : new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    const encode = compression === 'zstd' ? encodeBloscZstd : encodeBlosc;
    const encoded = await encode(bytes, itemSizeOf(this.layout), this.spares.pop());
    if (shards) await this.addToShard(coordinates, encoded);
    else await this.store.set(this.keyOf(coordinates), encoded);
    this.spares.push(encoded.buffer);
  }

  private async addToShard(coordinates: number[], encoded: Uint8Array): Promise<void> {
    const { perFile } = this;
    const { shape, chunks } = this.layout;
    const key = this.keyOf(coordinates);
    const shard = this.openShards.get(key) ?? new Map<number, Uint8Array>();
    const place = coordinates.reduce(
      (sum, index, axis) => sum * perFile[axis] + (index % perFile[axis]),
      0
    );
    this.openShards.set(key, shard.set(place, encoded.slice()));
    const inside = coordinates.map((index, axis) =>
      Math.min(
        perFile[axis],
        Math.ceil(shape[axis] / chunks[axis]) - index + (index % perFile[axis])
      )
    );
    if (shard.size === product(inside)) await this.closeShard(key, shard);
  }

  /** Writes the shards that still lack some of their chunks. */
  async flush(): Promise<void> {
    for (const [key, shard] of this.openShards) await this.closeShard(key, shard);
  }

  private closeShard(key: AbsolutePath, chunks: Map<number, Uint8Array>): Promise<void> {
    this.openShards.delete(key);
    return this.store.set(key, encodeShard(chunks, product(this.perFile)));
  }
}
