import { readFile } from 'node:fs/promises';
import { fromArrayBuffer, type GeoTIFFImage } from 'geotiff';
import type { Plane } from '$lib/imaging/plane';
import { reasonOf } from '$lib/zarr/errors';

/** geotiff does not check this, and may fill what is missing with zeros. */
async function requireAllPixels(image: GeoTIFFImage, fileSize: number): Promise<void> {
  const directory = image.getFileDirectory();
  const block = image.isTiled ? 'Tile' : 'Strip';
  const offsets = Array.from((await directory.loadValue(`${block}Offsets`)) ?? [], Number);
  const lengths = Array.from((await directory.loadValue(`${block}ByteCounts`)) ?? [], Number);
  const needed = offsets.reduce((end, offset, i) => Math.max(end, offset + lengths[i]), 0);
  if (needed > fileSize) throw new Error(`it has ${fileSize} of ${needed} bytes`);
}

/** The first page of a greyscale TIFF, which must have the size that its acquisition states. */
export async function readTiff(file: string, width: number, height: number): Promise<Plane> {
  const bytes = await readFile(file);
  const damaged = (cause: unknown): never => {
    throw new Error(
      `${file} is cut short or is not a TIFF (${reasonOf(cause)}). Copy it again from the microscope.`,
      { cause }
    );
  };
  const image = await fromArrayBuffer(new Uint8Array(bytes).buffer)
    .then((tiff) => tiff.getImage())
    .then(async (page) => {
      await requireAllPixels(page, bytes.length);
      return page;
    })
    .catch(damaged);
  if (image.getWidth() !== width || image.getHeight() !== height) {
    throw new Error(
      `${file} has ${image.getWidth()}×${image.getHeight()} pixels, but the acquisition's metadata gives ${width}×${height}. Use the files as the microscope wrote them.`
    );
  }
  if (image.getSamplesPerPixel() !== 1) {
    throw new Error(`${file} is a colour image. Use the greyscale file that the microscope wrote.`);
  }
  const [data] = await image.readRasters().catch(damaged);
  return { data, width, height };
}
