import { cellsOver, intersection, type Patch } from '$lib/imaging/patch';
import { allocatePixels } from '$lib/imaging/pixel-type';
import type { Rectangle } from '$lib/imaging/plane';
import { planeOf, voxelsIn, type Box, type Stack } from '$lib/imaging/stack';
import { readRegion, type Volume } from '$lib/ngff/volume';

const BAND_PIXELS = 2 ** 24;

export const planesOf = ({ z, depth }: Box): number[] =>
  Array.from({ length: depth }, (_, i) => z + i);

/** The area in bands of whole rows, which end where chunks do unless those are too high. */
export function bandsOf(
  area: Rectangle,
  { block }: Volume,
  pixels: number = BAND_PIXELS
): Rectangle[] {
  const most = Math.max(1, Math.floor(pixels / area.width));
  const rows =
    most < block.y
      ? Math.ceil(block.y / Math.ceil(block.y / most))
      : block.y * Math.ceil(Math.min(most, 1024) / block.y);
  return cellsOver(area, { x: area.x + area.width, y: rows }).flatMap(
    (cell) => intersection(cell, area) ?? []
  );
}

export async function readStack(volume: Volume, t: number, c: number, box: Box): Promise<Stack> {
  const { width, height, depth } = box;
  const stack = { data: allocatePixels(volume.pixelType, voxelsIn(box)), width, height, depth };
  for (const z of planesOf(box))
    await readRegion(volume, { t, c, z }, box, planeOf(stack, z - box.z).data);
  return stack;
}

/** A plane of a stack that was read from `box`, in the image's coordinates. */
export const patchOf = <T extends Stack['data']>(
  stack: Stack<T>,
  box: Box,
  z: number
): Patch<T> => ({
  ...planeOf(stack, z - box.z),
  x: box.x,
  y: box.y
});

/** Reads into one buffer, which grows as needed. Each read overwrites the one before. */
export function regionReader(
  volume: Volume
): (t: number, c: number, z: number, area: Rectangle) => Promise<Patch> {
  let buffer = allocatePixels(volume.pixelType, 0);
  return (t, c, z, area) => {
    if (buffer.length < area.width * area.height)
      buffer = allocatePixels(volume.pixelType, area.width * area.height);
    return readRegion(volume, { t, c, z }, area, buffer);
  };
}
