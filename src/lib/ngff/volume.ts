import { cellsOver, wholeOf, type Patch } from '../imaging/patch';
import { allocatePixels, isArrayOf, type PixelType } from '../imaging/pixel-type';
import type { Pixels, Rectangle } from '../imaging/plane';
import type { PerDimension } from './axes';

export type PlanePosition = Record<'t' | 'c' | 'z', number>;

/** Pixels in five dimensions that are read a rectangle at a time, wherever they are kept. */
export interface Volume {
  size: PerDimension;
  pixelType: PixelType;
  /** What is decoded in one piece. Reading is quickest when all of it is used at once. */
  block: PerDimension;
  /** Sets the pixels of `target` that lie inside the volume. */
  paint(plane: PlanePosition, target: Patch): Promise<void>;
}

export const FIRST_PLANE: PlanePosition = { t: 0, c: 0, z: 0 };

/** A block that costs the same in any shape, such as uncompressed pixels. */
export const ANY_BLOCK: PerDimension = { t: 1, c: 1, z: 1, y: 1, x: 1 };

/** From `start` up to but not including `stop`, in the order t, c, z. */
export function* planesBetween(
  start: PlanePosition,
  stop: PlanePosition,
  step: PlanePosition = { t: 1, c: 1, z: 1 }
): Generator<PlanePosition> {
  for (let t = start.t; t < stop.t; t += step.t) {
    for (let c = start.c; c < stop.c; c += step.c) {
      for (let z = start.z; z < stop.z; z += step.z) yield { t, c, z };
    }
  }
}

function requireInside({ size }: Volume, plane: PlanePosition, area: Rectangle): void {
  const spans = [
    ...(['t', 'c', 'z'] as const).map((axis) => [axis, plane[axis], 1] as const),
    ['y', area.y, area.height] as const,
    ['x', area.x, area.width] as const
  ];
  for (const [axis, start, length] of spans) {
    const isWhole = Number.isInteger(start) && Number.isInteger(length);
    if (isWhole && start >= 0 && length > 0 && start + length <= size[axis]) continue;
    throw new Error(
      `Along ${axis} the region runs from ${start} to ${start + length}, and the image from 0 to ${size[axis]}. Ask for whole pixels inside the image.`
    );
  }
}

/** Reads a region row by row into the start of `buffer`. The rest of a larger buffer is left alone. */
export async function readRegion(
  volume: Volume,
  plane: PlanePosition,
  area: Rectangle = wholeOf(volume.size),
  buffer?: Pixels
): Promise<Patch> {
  requireInside(volume, plane, area);
  const { x, y, width, height } = area;
  const length = width * height;
  if (buffer && !isArrayOf(volume.pixelType, buffer))
    throw new Error(
      `The pixels are ${volume.pixelType}, so a ${buffer.constructor.name} cannot take them.`
    );
  if (buffer && buffer.length < length) {
    throw new Error(
      `The buffer holds ${buffer.length} values, but a region of ${width} × ${height} pixels needs ${length}. Give a larger one.`
    );
  }
  const data = buffer?.subarray(0, length) ?? allocatePixels(volume.pixelType, length);
  const patch = { x, y, width, height, data };
  await volume.paint(plane, patch);
  return patch;
}

/** Rectangles of about `edge` pixels that cover a plane and cut no block. */
export function tilesOf({ size, block }: Volume, edge: number): Rectangle[] {
  const whole = (length: number): number => length * Math.ceil(edge / length);
  return cellsOver(wholeOf(size), { x: whole(block.x), y: whole(block.y) }).map((cell) => ({
    x: cell.x,
    y: cell.y,
    width: Math.min(cell.width, size.x - cell.x),
    height: Math.min(cell.height, size.y - cell.y)
  }));
}
