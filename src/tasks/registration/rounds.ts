import { basename, dirname } from 'node:path';
import { z } from 'zod';
import { storeAt } from '$lib/disk/open-store';
import { isWell, readWell } from '$lib/ngff/plate';
import { quoteAll } from '$lib/text/wording';
import { readGroup } from '$lib/zarr/group';

export const referenceAcquisition = z.int().min(0).default(0).meta({
  title: 'Reference round',
  description: 'The round that the others are moved onto, counted from 0.'
});

export const regionTableSetting = (usual: string, description: string): z.ZodDefault<z.ZodString> =>
  z
    .string()
    .trim()
    .min(1)
    .default(usual)
    .meta({ title: 'Regions', description, 'x-widget': 'table' });

/** Fractal's tasks keep processed images in the same well, as `0_illum_corr` beside `0`. */
const stageOf = (path: string): string => path.replace(/^[^_]*/, '');

/** The image of the reference round that is in the same well as `url`, and has been through the same steps. */
export async function referenceOf(url: string, acquisition: number): Promise<string> {
  const folder = dirname(url);
  const well = await readGroup(storeAt(folder));
  if (!well || !isWell(well))
    throw new Error(
      `${url} is not in a well of a plate, so it has no other rounds to be registered with.`
    );
  const images = readWell(well);
  const own = images.filter((image) => (image.acquisition ?? 0) === acquisition);
  if (own.length === 0) {
    const rounds = new Set(images.map((image) => String(image.acquisition ?? 0)));
    throw new Error(
      `${folder} has no round ${acquisition}. Choose one of ${quoteAll(rounds)} as the reference.`
    );
  }
  const alike =
    own.length > 1 ? own.filter(({ path }) => stageOf(path) === stageOf(basename(url))) : own;
  if (alike.length === 1) return `${folder}/${alike[0].path}`;
  throw new Error(
    `${folder} has ${own.length} images in round ${acquisition}, and registration needs one for each round. "Convert images" joins the fields of a well.`
  );
}
