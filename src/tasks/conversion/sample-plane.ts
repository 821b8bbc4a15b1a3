import { allocatePixels } from '$lib/imaging/pixel-type';
import type { Plane } from '$lib/imaging/plane';
import type { Source } from '../readers/find-source';
import type { SourceImage } from '../readers/reader';
import { Mosaic } from './mosaic';

/** A larger field is judged by a coarser level of its file, or else by its middle. */
const MOST_EDGE = 3072;
const OVERVIEW_EDGE = 512;

/** The middle plane of the middle field. Undefined if it cannot be read, which converting it will report. */
export function samplePlane(
  source: Source,
  image: SourceImage,
  c: number
): Promise<Plane | undefined> {
  const { size, pixelType } = image.channels[c];
  const plane = { field: (image.fields.length - 1) >> 1, t: 0, c, z: size.z >> 1 };
  return Mosaic.use(source, image, [c], async ({ pixels }) => {
    const isLarge = Math.max(size.x, size.y) > MOST_EDGE;
    const overview = isLarge ? await pixels.overview?.(plane, OVERVIEW_EDGE) : undefined;
    if (overview) return overview;
    const [width, height] = [size.x, size.y].map((length) => Math.min(length, MOST_EDGE));
    const data = allocatePixels(pixelType, width * height);
    const middle = { x: (size.x - width) >> 1, y: (size.y - height) >> 1, width, height, data };
    await pixels.paint(plane, middle);
    return middle;
  }).catch((error: unknown) => {
    if (error instanceof TypeError || error instanceof RangeError) throw error;
    return undefined;
  });
}
