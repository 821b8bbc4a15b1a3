import { blockLevels, fitProfile, type ProfileModel } from '$lib/imaging/illumination';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import type { Image } from '$lib/ngff/image';
import { regionsIn } from '$lib/ngff/tables/regions';
import { readRegion } from '$lib/ngff/volume';
import { requireTable } from '../analysis/lookups';
import { boxOfRegion } from '../analysis/scope';
import { spreadOver } from '../shared/spread';

const MOST_FIELDS = 48;
/** A field is read at the coarsest level that leaves it this wide. */
const LEAST_EDGE = 256;

/** From fields across the images, each in its middle plane. `c` is the channel's place in each image. */
export async function estimateProfile(
  images: { image: Image; c: number }[],
  table: string,
  background: number
): Promise<{ model: ProfileModel | undefined; fields: number }> {
  const chosen = spreadOver(images, MOST_FIELDS);
  const each = Math.ceil(MOST_FIELDS / chosen.length);
  const samples: Float64Array[] = [];
  for (const [turn, { image, c }] of chosen.entries()) {
    const regions = regionsIn(await requireTable(image, table), table).map(([, region]) => region);
    // Each image starts at another field, since wells are often lit or seeded unevenly.
    const rotated = regions.map((_, i) => regions[(i + turn) % regions.length]);
    for (const region of spreadOver(rotated, each)) {
      const halvings = Math.floor(
        Math.log2(Math.max(1, boxOfRegion(region, image.finest).box.width / LEAST_EDGE))
      );
      const level = await image.level(Math.min(halvings, image.multiscale.levels.length - 1));
      const { box } = boxOfRegion(region, level);
      if (box.width * box.height * box.depth <= 0) continue;
      const plane = { t: 0, c, z: box.z + (box.depth >> 1) };
      samples.push(blockLevels(await readRegion(volumeOfLevel(level), plane, box), background));
    }
  }
  return { model: fitProfile(samples), fields: samples.length };
}
