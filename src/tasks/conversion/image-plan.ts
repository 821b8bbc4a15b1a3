import { z } from 'zod';
import { DIMENSIONS } from '$lib/ngff/axes';
import type { PyramidLayout } from '$lib/ngff/write/pyramid-writer';
import { formatOf, storageOf } from '../shared/storage-settings';
import type { MosaicLayout } from './mosaic';
import { sourceSetting, storageSetting, type SourceSetting, type StorageSetting } from './settings';

/** What the planning unit hands to the unit of each image. */
export const imagePlan = z.object({
  source: sourceSetting,
  /** The image's place in the source's list, and its name there. */
  image: z.int(),
  name: z.string(),
  /** The `omero` entries, by wavelength id. */
  channels: z.record(z.string(), z.looseObject({ label: z.string() })),
  plate: z
    .object({ acquisition: z.int(), round: z.string(), multiplexed: z.boolean().default(false) })
    .optional(),
  /** The folder of the dataset, which holds unfinished work. */
  scratch: z.string(),
  storage: storageSetting,
  /** For an image with bad files: those of the whole source, so that one message names them all. */
  faults: z.array(z.string()).default([]),
  skip_bad_files: z.boolean().default(false),
  overwrite: z.boolean().default(false)
});

export type ImagePlan = z.infer<typeof imagePlan>;

export function layoutOf(
  mosaic: MosaicLayout,
  source: SourceSetting,
  settings: StorageSetting
): PyramidLayout {
  const { size, pixelSize } = mosaic;
  const isKept = {
    t: false,
    c: !settings.omit_single_axes,
    z: !settings.omit_single_axes,
    y: true,
    x: true
  };
  return {
    format: formatOf(settings.ngff_version),
    dimensions: DIMENSIONS.filter((axis) => isKept[axis] || size[axis] > 1),
    size,
    pixelSize: {
      t: pixelSize.t ?? 1,
      c: 1,
      z: source.z_step ?? pixelSize.z,
      y: source.pixel_size ?? pixelSize.y,
      x: source.pixel_size ?? pixelSize.x
    },
    calibrated: mosaic.image.calibrated || source.pixel_size !== undefined,
    timeUnit: pixelSize.t ? 'second' : undefined,
    levelCount: settings.levels,
    storage: storageOf(settings)
  };
}
