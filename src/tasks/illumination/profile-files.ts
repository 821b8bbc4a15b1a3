import { LRUCache } from 'lru-cache';
import { detailsOf, stampOf } from '$lib/disk/listing';
import { drawProfile, normaliseProfile, type ProfileModel } from '$lib/imaging/illumination';
import { allocatePixels } from '$lib/imaging/pixel-type';
import type { Plane } from '$lib/imaging/plane';
import { BlockCache } from '$lib/ngff/block-cache';
import { openPictureFile } from '../readers/files/open-picture';
import { FileFault } from '../readers/reader';

type Size = Pick<Plane, 'width' | 'height'>;

/** A warm process corrects many wells with the same few profiles. */
const kept = new LRUCache<string, Plane<Float64Array>>({
  maxSize: 192 * 2 ** 20,
  sizeCalculation: ({ data }) => data.byteLength
});

async function remembered(
  key: unknown[],
  make: () => Promise<Plane<Float64Array>>
): Promise<Float64Array> {
  const plane = kept.get(JSON.stringify(key)) ?? (await make());
  kept.set(JSON.stringify(key), plane);
  return plane.data;
}

export async function readProfileFile(path: string): Promise<Plane> {
  try {
    const picture = openPictureFile(path).page(0);
    const { width, height, pixelType } = picture;
    const patch = { x: 0, y: 0, width, height, data: allocatePixels(pixelType, width * height) };
    await picture.paint(0, patch, new BlockCache());
    return patch;
  } catch (cause) {
    throw cause instanceof FileFault
      ? new Error(`${cause.message} Choose a TIFF or PNG of one field.`, { cause })
      : cause;
  }
}

/** The mean of each block, for a field that is binned or is read at a coarser level. */
function binned(path: string, plane: Plane, { width, height }: Size): Plane<Float64Array> {
  const factor = Math.round(plane.width / width);
  const isMultiple = (whole: number, part: number): boolean =>
    factor === 1 ? whole === part : Math.abs(whole / factor - part) < 2;
  if (factor < 1 || !isMultiple(plane.width, width) || !isMultiple(plane.height, height)) {
    throw new Error(
      `${path} has ${plane.width}×${plane.height} pixels, and a field ${width}×${height}. Use a profile of the same camera, and a table of single fields.`
    );
  }
  if (factor === 1) return { data: Float64Array.from(plane.data), width, height };
  const data = new Float64Array(width * height);
  for (let y = 0; y < height * factor; y++) {
    const [from, to] = [
      Math.min(y, plane.height - 1) * plane.width,
      Math.floor(y / factor) * width
    ];
    for (let x = 0; x < width * factor; x++)
      data[to + Math.floor(x / factor)] += plane.data[from + Math.min(x, plane.width - 1)];
  }
  return { data: data.map((sum) => sum / factor ** 2), width, height };
}

export function backgroundImage(path: string, size: Size): Promise<Float64Array> {
  return remembered(['background', path, stampOf(detailsOf(path)), size], async () =>
    binned(path, await readProfileFile(path), size)
  );
}

/** From a file or an estimate, with 1 at its brightest. Without either it is 1 everywhere. */
export function flatField(
  source: string | ProfileModel | undefined,
  size: Size
): Promise<Float64Array> {
  return remembered(
    ['flat', source, typeof source === 'string' && stampOf(detailsOf(source)), size],
    async () => {
      const plane =
        typeof source === 'string'
          ? binned(source, await readProfileFile(source), size)
          : drawProfile(source ?? { degree: 0, coefficients: [0] }, size.width, size.height);
      if (!plane.data.every((value) => value > 0 && value < Infinity))
        throw new Error(
          `The flat field ${source} has pixels of zero or less, which nothing can be divided by. Use an image of an evenly lit field.`
        );
      normaliseProfile(plane);
      return plane;
    }
  );
}
