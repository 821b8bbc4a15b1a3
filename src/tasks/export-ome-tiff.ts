import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { withFileLock } from '$lib/disk/attributes';
import { fileNameOf, resolveLocation } from '$lib/disk/locations';
import { fileExists, storeAt } from '$lib/disk/open-store';
import { publish, withStaging } from '$lib/disk/staging';
import { Image } from '$lib/ngff/image';
import { omeOf } from '$lib/ngff/ome';
import { isS3 } from '$lib/text/paths';
import { quoteAll } from '$lib/text/wording';
import { hasMark, TIFF_COMPRESSIONS, writeOmeTiff } from './export/ome-tiff';
import { parallelTask } from './protocol/declare';
import { stemOf } from './readers/support/names';
import { outputFolder, overwrite } from './shared/names';
import { originMark } from './shared/origin-mark';
import { placeInPlate } from './shared/sibling-image';

/** Such as `plate_B03`, and `plate_B03_1` for a further image of the well. */
async function nameAndHome(url: string): Promise<{ name: string; home: string }> {
  const place = await placeInPlate(url);
  if (!place) return { name: stemOf(url), home: dirname(url) };
  const { location } = place.plate.store;
  const parts = [
    stemOf(location),
    place.wellPath.replace('/', ''),
    ...(basename(url) === '0' ? [] : [basename(url)])
  ];
  return { name: parts.join('_'), home: dirname(location) };
}

export const exportOmeTiff = parallelTask({
  name: 'Export OME-TIFF',
  category: 'Export',
  tags: ['OME-TIFF', 'QuPath', 'Fiji', '2D', '3D'],
  docs: 'Saves each image as a tiled OME-TIFF with several resolutions, for programs such as QuPath and Fiji. Pixel values are not changed.',

  args: {
    output_folder: outputFolder.meta({
      description: 'A folder or an s3:// address. Leave it empty for "ome-tiff" beside the plate.'
    }),
    labels: z
      .array(z.string().trim().min(1).meta({ title: 'Label image', 'x-widget': 'label' }))
      .default([])
      .meta({
        title: 'Label images',
        description: 'Each is saved as a file of its own.'
      }),
    compression: z
      .enum(TIFF_COMPRESSIONS)
      .default('deflate')
      .meta({
        title: 'Compression',
        'x-labels': ['Deflate', 'Zstandard', 'None'],
        description: 'All are lossless. Every program reads Deflate, and Zstandard is quicker.'
      }),
    tile_size: z.int().min(16).max(4096).multipleOf(16).default(512).meta({
      title: 'Tile size',
      description: 'A multiple of 16.',
      'x-unit': 'pixels',
      'x-advanced': true
    }),
    overwrite
  },

  outlook: () => ({ onlyCopies: true }),

  async run(url, { output_folder, labels, compression, tile_size, overwrite }, log) {
    const image = await Image.open(storeAt(url));
    const known = await image.labelNames();
    const unknown = labels.filter((label) => !known.includes(label));
    if (unknown.length > 0) {
      const advice =
        known.length > 0 ? `Choose from ${quoteAll(known)}.` : 'Segment the image first.';
      throw new Error(`There is no label image ${quoteAll(unknown)}. ${advice}`);
    }
    const { name, home } = await nameAndHome(url);
    const folder = output_folder ? resolveLocation(output_folder) : `${home}/ome-tiff`;
    for (const label of [undefined, ...new Set(labels)]) {
      const own = label ? `${name}_${fileNameOf(label)}` : name;
      const target = `${folder}/${own}.ome.tif`;
      const mark = originMark(target, label ? `${url}/labels/${label}` : url);
      const requireRoom = async (): Promise<void> => {
        if (!(await fileExists(target))) return;
        if (!(await hasMark(storeAt(folder), basename(target), mark)))
          throw new Error(
            `${target} exists, and is not an export of this image. Choose another folder, or move that file away.`
          );
        if (!overwrite)
          throw new Error(
            `${target} exists. Choose another folder, or switch on "Replace earlier results" (overwrite).`
          );
      };
      await requireRoom();
      const part = label ? await image.label(label) : image;
      for (const note of part.multiscale.notes) log.warn(note);
      const content = label || 'image-label' in omeOf(part.group) ? 'labels' : 'intensities';
      await withStaging(folder, async (staged) => {
        const file = join(dirname(staged), 'image.tif');
        await writeOmeTiff(part, own, content, file, {
          compression,
          tileSize: tile_size,
          mark,
          progress: log.progress
        });
        // Another unit may have an image of the same name.
        const settle = (): Promise<void> => requireRoom().then(() => publish(file, target));
        await (isS3(target) ? settle() : withFileLock(target, settle));
      });
      log.info(`Wrote ${target}.`);
    }
    return undefined;
  }
});
