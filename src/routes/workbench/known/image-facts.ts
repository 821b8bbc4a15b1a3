import { dataAddress } from '$lib/client/data-address';
import { plateLocation } from '$lib/contract/images';
import { NOTHING_KNOWN, type Known } from '$lib/forms/offers';
import { Image } from '$lib/ngff/image';
import { httpStore } from '$lib/zarr/http-store';
import type { ExpectedImage } from '../running/forecast';

const MAX_SAMPLES = 8;

/** Wells are alike, but plates and imaging rounds differ, so the first and last well of each are read. */
export function samplesOf(images: ExpectedImage[]): ExpectedImage[] {
  const [first, last] = [new Map<string, ExpectedImage>(), new Map<string, ExpectedImage>()];
  for (const image of images) {
    const plate = plateLocation(image.zarr_url)?.plate;
    const kind = plate ? `${plate} ${image.zarr_url.split('/').at(-1)}` : image.zarr_url;
    if (!first.has(kind)) first.set(kind, image);
    last.set(kind, image);
  }
  return [...new Set([...first.values(), ...last.values()])].slice(0, MAX_SAMPLES);
}

/** An image that cannot be read offers nothing. The viewer beside the form says why. */
export async function factsOf({
  zarr_url,
  isExpected
}: Pick<ExpectedImage, 'zarr_url' | 'isExpected'>): Promise<Known> {
  try {
    const image = await Image.open(httpStore(dataAddress(zarr_url)));
    const { levels, calibrated } = image.multiscale;
    // An image that is yet to be made inherits its origin's channels, but not what was found in them.
    const [labels, tables] = await Promise.all([
      isExpected ? [] : image.labelNames(),
      image.tableNames()
    ]);
    return {
      ...NOTHING_KNOWN,
      channels: image.channels,
      labels: labels.map((value) => ({ value })),
      tables: tables.map((value) => ({ value })),
      levels: levels.map(({ path, pixelSize }, index) => ({
        value: path,
        note: [
          index === 0 && 'full size',
          calibrated && pixelSize && `${Number(pixelSize.x.toPrecision(4))} µm a pixel`
        ]
          .filter(Boolean)
          .join(' · ')
      }))
    };
  } catch {
    return NOTHING_KNOWN;
  }
}
