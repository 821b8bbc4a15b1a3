import { copyOverlap } from '../../imaging/patch';
import { bytesPerPixel, pixelTypeOf, type PixelType } from '../../imaging/pixel-type';
import type { Plane } from '../../imaging/plane';
import { writeGroup, type ZarrFormat } from '../../zarr/group';
import type { JsonObject } from '../../zarr/json';
import type { WritableStore } from '../../zarr/store';
import {
  DIMENSIONS,
  micrometresPerUnit,
  STANDARD_AXES,
  type Dimension,
  type PerDimension
} from '../axes';
import { BlockCache } from '../block-cache';
import type { Image } from '../image';
import type { Level, PlaneIndex } from '../level';
import { versioned, writableOme } from '../ome';
import { ANY_BLOCK, FIRST_PLANE, type Volume } from '../volume';
import { LevelArray } from './level-array';
import { levelSizes, shapeOfLevel, type LevelShape, type Storage } from './storage';
import { streamLevels, type Content, type Progress } from './stream-levels';

export interface PyramidLayout {
  format: ZarrFormat;
  /** The axes to store, in the order t, c, z, y, x. They end in y and x. */
  dimensions: Dimension[];
  size: PerDimension;
  pixelSize: PerDimension;
  origin?: PerDimension;
  /** Whether lengths are in µm, or have no unit. */
  calibrated: boolean;
  timeUnit?: string | null;
  /** A label image must have as many levels as its image. */
  levelCount?: number;
  storage?: Storage;
}

/** The layout of an image that covers the same space as `image`, at the resolution of one of its levels. */
export function layoutLike(
  { group, multiscale, finest }: Image,
  level: Level = finest
): PyramidLayout {
  const { axes, dimensions, calibrated } = multiscale;
  return {
    format: group.format,
    dimensions: DIMENSIONS.filter((each) => dimensions.includes(each)),
    size: level.size,
    pixelSize: level.pixelSize,
    origin: level.origin,
    calibrated,
    timeUnit: axes[dimensions.indexOf('t')]?.unit
  };
}

/** It fails on settings that cannot be written, so it also serves to check them. */
export function levelShapes(layout: PyramidLayout, pixelType: PixelType): LevelShape[] {
  const { size, format, levelCount, storage = {} } = layout;
  return levelSizes(size, storage, levelCount).map((each, level) =>
    shapeOfLevel(each, level, bytesPerPixel(pixelType), format, storage)
  );
}

export function axesOf({ dimensions, calibrated, timeUnit }: PyramidLayout): JsonObject[] {
  return dimensions.map((dimension) => {
    const axis = STANDARD_AXES[dimension];
    if (dimension === 't') return { ...axis, unit: timeUnit ?? undefined };
    return { ...axis, unit: calibrated && micrometresPerUnit(axis) ? axis.unit : undefined };
  });
}

/** An entry of `multiscales.datasets`. */
export function datasetOf(
  path: string,
  { dimensions, pixelSize, origin }: Pick<PyramidLayout, 'dimensions' | 'pixelSize' | 'origin'>
): JsonObject {
  const translation = dimensions.map((dimension) => origin?.[dimension] ?? 0);
  return {
    path,
    coordinateTransformations: [
      { type: 'scale', scale: dimensions.map((dimension) => pixelSize[dimension]) },
      ...(translation.some(Boolean) ? [{ type: 'translation', translation }] : [])
    ]
  };
}

/** Writes an image or a label image, building every level in the same pass. */
export class PyramidWriter {
  private levels: LevelArray[] = [];

  constructor(
    private readonly store: WritableStore,
    private readonly layout: PyramidLayout,
    private readonly content: Content
  ) {}

  /**
   * Writes the whole image, or a batch of its planes or time points that starts at `at`. Batches
   * are written one after another, and the first decides the pixel type.
   */
  async write(volume: Volume, at: PlaneIndex = {}, progress?: Progress): Promise<void> {
    const start = { ...FIRST_PLANE, ...at };
    const { size } = this.layout;
    const astray = DIMENSIONS.find((axis) =>
      axis === 'x' || axis === 'y'
        ? volume.size[axis] !== size[axis]
        : start[axis] < 0 || start[axis] + volume.size[axis] > size[axis]
    );
    if (astray) throw new RangeError(`The batch does not fit the image along ${astray}.`);
    if (this.levels.length === 0) this.levels = await this.createLevels(volume.pixelType);
    await streamLevels(volume, this.levels, this.content, progress, start);
  }

  writePlane(at: PlaneIndex, plane: Plane): Promise<void> {
    const volume: Volume = {
      size: { t: 1, c: 1, z: 1, y: plane.height, x: plane.width },
      pixelType: pixelTypeOf(plane.data),
      block: ANY_BLOCK,
      paint: async (_, target) => copyOverlap({ ...plane, x: 0, y: 0 }, target)
    };
    return this.write(volume, at);
  }

  /** Writes the metadata: `ome` beside the multiscale, and `others` outside the OME part. */
  async finish(name: string, ome: JsonObject, others: JsonObject = {}): Promise<void> {
    for (const level of this.levels) await level.flush();
    const { format, pixelSize } = this.layout;
    const datasets = this.levels.map((_, level) =>
      datasetOf(String(level), {
        ...this.layout,
        pixelSize: { ...pixelSize, x: pixelSize.x * 2 ** level, y: pixelSize.y * 2 ** level }
      })
    );
    const attributes = { ...others };
    Object.assign(writableOme(attributes, format), {
      multiscales: [versioned({ name, axes: axesOf(this.layout), datasets }, format)],
      ...ome
    });
    await writeGroup(this.store, format, attributes);
  }

  private createLevels(pixelType: PixelType): Promise<LevelArray[]> {
    const settings = { ...this.layout, pixelType, compression: this.layout.storage?.compression };
    const cache = new BlockCache();
    return Promise.all(
      levelShapes(this.layout, pixelType).map((shape, level) =>
        LevelArray.create(this.store.child(String(level)), shape, settings, cache)
      )
    );
  }
}
