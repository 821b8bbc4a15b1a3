import { storedValues, type PixelType } from '../../imaging/pixel-type';
import { openArray } from '../../zarr/array';
import { ArrayWriter, type Compression } from '../../zarr/array-writer';
import type { ZarrFormat } from '../../zarr/group';
import type { JsonObject } from '../../zarr/json';
import type { WritableStore } from '../../zarr/store';
import type { Dimension, PerDimension } from '../axes';
import type { BlockCache } from '../block-cache';
import { volumeOfLevel } from '../chunked-volume';
import { Level } from '../level';
import { ANY_BLOCK } from '../volume';
import { ChunkAssembler, type ChunkSink } from './chunk-assembler';
import type { LevelShape } from './storage';

export interface ArraySettings {
  format: ZarrFormat;
  /** The axes to store, in the order t, c, z, y, x. */
  dimensions: Dimension[];
  /** What the metadata calls them. */
  axisNames?: string[];
  pixelType: PixelType;
  compression?: Compression;
  attributes?: JsonObject;
}

/** One level of an image, as a Zarr array that is being written. */
export class LevelArray extends ChunkAssembler {
  private constructor(
    sink: ChunkSink,
    private readonly array: ArrayWriter
  ) {
    super(sink);
  }

  /** `cache` serves the reading back of what an interrupted run finished. */
  static async create(
    store: WritableStore,
    shape: LevelShape,
    { format, dimensions, axisNames, pixelType, compression, attributes }: ArraySettings,
    cache: BlockCache
  ): Promise<LevelArray> {
    const listed = (values: PerDimension): number[] => dimensions.map((axis) => values[axis]);
    const array = await ArrayWriter.create(store, {
      format,
      dataType: pixelType,
      shape: listed(shape.size),
      chunks: listed(shape.chunk),
      shards: shape.shard && listed(shape.shard),
      compression,
      attributes,
      dimensionNames: axisNames ?? dimensions
    });
    const sink: ChunkSink = {
      ...shape,
      write: (position, data) => array.writeChunk(listed(position), storedValues(data, pixelType))
    };
    const { isFinished } = store;
    if (isFinished) {
      const level = new Level(await openArray(store, format), dimensions, ANY_BLOCK, ANY_BLOCK);
      sink.earlier = {
        has: (position) => isFinished(array.keyOf(listed(position))),
        volume: volumeOfLevel(level, cache)
      };
    }
    return new LevelArray(sink, array);
  }

  override async flush(): Promise<void> {
    await super.flush();
    await this.array.flush();
  }
}
