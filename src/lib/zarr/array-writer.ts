import { encodeBlosc } from './blosc/encode';
import { writeJsonFile, type ZarrFormat } from './group';
import type { JsonObject } from './json';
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
  float32: { array: Float32Array, v2: '<f4' },
  float64: { array: Float64Array, v2: '<f8' }
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;

export function numberTypeOf(values: ArrayBufferView): NumberType {
  const names = Object.keys(NUMBER_TYPES) as NumberType[];
  const name = names.find((candidate) => values instanceof NUMBER_TYPES[candidate].array);
  if (!name) throw new TypeError(`Cannot store a ${values.constructor.name}.`);
  return name;
}

export interface ArrayLayout {
  format: ZarrFormat;
  dataType: NumberType | 'string';
  shape: number[];
  chunks: number[];
  dimensionNames?: string[];
  attributes?: JsonObject;
}

const BLOSC = { cname: 'lz4', clevel: 5, blocksize: 0 } as const;
const BYTE_SHUFFLE = 1;

const itemSizeOf = ({ dataType }: ArrayLayout): number =>
  dataType === 'string' ? 1 : NUMBER_TYPES[dataType].array.BYTES_PER_ELEMENT;

function metadataV2({ dataType, shape, chunks }: ArrayLayout): JsonObject {
  const isText = dataType === 'string';
  return {
    zarr_format: 2,
    shape,
    chunks,
    dtype: isText ? '|O' : NUMBER_TYPES[dataType].v2,
    fill_value: isText ? '' : 0,
    order: 'C',
    filters: isText ? [{ id: 'vlen-utf8' }] : null,
    compressor: { id: 'blosc', ...BLOSC, shuffle: BYTE_SHUFFLE },
    dimension_separator: '/'
  };
}

function metadataV3(layout: ArrayLayout): JsonObject {
  const isText = layout.dataType === 'string';
  return {
    zarr_format: 3,
    node_type: 'array',
    shape: layout.shape,
    data_type: layout.dataType,
    chunk_grid: { name: 'regular', configuration: { chunk_shape: layout.chunks } },
    chunk_key_encoding: { name: 'default', configuration: { separator: '/' } },
    fill_value: isText ? '' : 0,
    codecs: [
      isText
        ? { name: 'vlen-utf8', configuration: {} }
        : { name: 'bytes', configuration: { endian: 'little' } },
      {
        name: 'blosc',
        configuration: { ...BLOSC, shuffle: 'shuffle', typesize: itemSizeOf(layout) }
      }
    ],
    dimension_names: layout.dimensionNames,
    attributes: layout.attributes ?? {}
  };
}

/** Writes a Blosc-LZ4 array, one whole chunk at a time. */
export class ArrayWriter {
  private constructor(
    private readonly store: WritableStore,
    readonly layout: ArrayLayout
  ) {}

  static async create(store: WritableStore, layout: ArrayLayout): Promise<ArrayWriter> {
    if (layout.format === 3) {
      await writeJsonFile(store, '/zarr.json', metadataV3(layout));
    } else {
      await writeJsonFile(store, '/.zarray', metadataV2(layout));
      if (layout.attributes) await writeJsonFile(store, '/.zattrs', layout.attributes);
    }
    return new ArrayWriter(store, layout);
  }

  /** `values` fills the chunk in C order, also where the chunk reaches past the array's edge. */
  async writeChunk(coordinates: number[], values: ArrayBufferView | string[]): Promise<void> {
    const bytes = Array.isArray(values)
      ? encodeStrings(values)
      : new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    const key = (this.layout.format === 3 ? ['c', ...coordinates] : coordinates).join('/');
    await this.store.set(`/${key}`, encodeBlosc(bytes, itemSizeOf(this.layout)));
  }
}
