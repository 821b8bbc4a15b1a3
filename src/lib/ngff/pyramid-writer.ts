import { halfOf, halveByMean, halveByPicking } from '../imaging/downsample';
import { crop, type Plane } from '../imaging/plane';
import { ArrayWriter, numberTypeOf } from '../zarr/array-writer';
import { writeGroup, type ZarrFormat } from '../zarr/group';
import type { JsonObject } from '../zarr/json';
import type { WritableStore } from '../zarr/store';
import { micrometresPerUnit, STANDARD_AXES, type Dimension, type PerDimension } from './axes';
import type { Image } from './image';
import type { PlaneIndex } from './level';
import { versioned, writableOme } from './ome';

const CHUNK_EDGE = 1024;
/** Levels are added until a well is a thumbnail, so that a whole plate loads quickly. */
const COARSEST_EDGE = 256;

export interface PyramidLayout {
  format: ZarrFormat;
  /** The axes to store, in order. They end in y and x. */
  dimensions: Dimension[];
  size: PerDimension;
  pixelSize: PerDimension;
  origin?: PerDimension;
  /** Whether lengths are in µm, or have no unit. */
  calibrated: boolean;
  timeUnit?: string | null;
  /** A label image must have as many levels as its image. */
  levelCount?: number;
}

/** The layout of an image that covers the same space as `image`. */
export function layoutLike({ group, multiscale, finest }: Image): PyramidLayout {
  const { axes, dimensions, calibrated } = multiscale;
  return {
    format: group.format,
    dimensions: (['t', 'c', 'z', 'y', 'x'] as const).filter((each) => dimensions.includes(each)),
    size: finest.size,
    pixelSize: finest.pixelSize,
    origin: finest.origin,
    calibrated,
    timeUnit: axes[dimensions.indexOf('t')]?.unit
  };
}

function levelSizes({ size, levelCount }: PyramidLayout): PerDimension[] {
  const sizes = [size];
  for (let last = size; ; sizes.push(last)) {
    const enough = levelCount
      ? sizes.length >= levelCount
      : Math.max(last.x, last.y) <= COARSEST_EDGE;
    if (enough) return sizes;
    last = { ...last, x: halfOf(last.x), y: halfOf(last.y) };
  }
}

/** Writes an image or a label image plane by plane, building every level in the same pass. */
export class PyramidWriter {
  private levels: ArrayWriter[] = [];

  constructor(
    private readonly store: WritableStore,
    private readonly layout: PyramidLayout,
    private readonly content: 'intensities' | 'labels'
  ) {}

  /** Planes are written one after another. The first decides the pixel type. */
  async writePlane(index: PlaneIndex, finest: Plane): Promise<void> {
    if (this.levels.length === 0) this.levels = await this.createLevels(finest);
    const halve = this.content === 'labels' ? halveByPicking : halveByMean;
    let plane = finest;
    for (const [number, level] of this.levels.entries()) {
      if (number > 0) plane = halve(plane);
      await this.writeChunks(level, index, plane);
    }
  }

  /** Writes the metadata: `ome` beside the multiscale, and `others` outside the OME part. */
  async finish(name: string, ome: JsonObject, others: JsonObject = {}): Promise<void> {
    const { format } = this.layout;
    const attributes = { ...others };
    const multiscale = { name, axes: this.axes(), datasets: this.datasets() };
    Object.assign(writableOme(attributes, format), {
      multiscales: [versioned(multiscale, format)],
      ...ome
    });
    await writeGroup(this.store, format, attributes);
  }

  private axes(): JsonObject[] {
    const { dimensions, calibrated, timeUnit } = this.layout;
    return dimensions.map((dimension) => {
      const axis = STANDARD_AXES[dimension];
      if (dimension === 't') return { ...axis, unit: timeUnit ?? undefined };
      return { ...axis, unit: calibrated && micrometresPerUnit(axis) ? axis.unit : undefined };
    });
  }

  private datasets(): JsonObject[] {
    const { dimensions, pixelSize, origin } = this.layout;
    const translation = dimensions.map((dimension) => origin?.[dimension] ?? 0);
    return this.levels.map((_, level) => {
      const shrunk = { ...pixelSize, x: pixelSize.x * 2 ** level, y: pixelSize.y * 2 ** level };
      return {
        path: String(level),
        coordinateTransformations: [
          { type: 'scale', scale: dimensions.map((dimension) => shrunk[dimension]) },
          ...(translation.some(Boolean) ? [{ type: 'translation', translation }] : [])
        ]
      };
    });
  }

  private createLevels(model: Plane): Promise<ArrayWriter[]> {
    const { format, dimensions } = this.layout;
    return Promise.all(
      levelSizes(this.layout).map((size, level) =>
        ArrayWriter.create(this.store.child(String(level)), {
          format,
          dataType: numberTypeOf(model.data),
          shape: dimensions.map((dimension) => size[dimension]),
          chunks: dimensions.map((dimension) =>
            dimension === 'x' || dimension === 'y' ? Math.min(CHUNK_EDGE, size[dimension]) : 1
          ),
          dimensionNames: dimensions
        })
      )
    );
  }

  private async writeChunks(level: ArrayWriter, index: PlaneIndex, plane: Plane): Promise<void> {
    const [height, width] = level.layout.chunks.slice(-2);
    for (let y = 0; y * height < plane.height; y++) {
      for (let x = 0; x * width < plane.width; x++) {
        const { data } = crop(plane, { x: x * width, y: y * height, width, height });
        const position = { t: 0, c: 0, z: 0, ...index, y, x };
        const coordinates = this.layout.dimensions.map((dimension) => position[dimension]);
        await level.writeChunk(coordinates, data);
      }
    }
  }
}
