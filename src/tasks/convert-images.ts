import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';

import { countOf } from '$lib/contract/text';
import { diskStore } from '$lib/disk/disk-store';
import { registerImage } from '$lib/disk/plate-registry';
import { isPlate, readPlate } from '$lib/ngff/plate';
import { readGroup } from '$lib/zarr/group';
import {
  channelSetting,
  checkChannelSettings,
  planChannels,
  wavelengthIdsOf
} from './conversion/channel-plan';
import { openSourceOnce } from './conversion/source-cache';
import { wellImage } from './conversion/well-image';
import { converterTask } from './protocol/declare';
import { openSource, resolveSourcePath } from './readers';
import type { Acquisition } from './readers/reader';
import { outputName } from './shared/names';
import { publishImage } from './shared/publish-image';

// Written by the planning unit, and passed on as it is.
const omeroChannel = z.looseObject({ label: z.string() });

const source = z
  .strictObject({
    path: z.string().min(1).meta({
      title: 'Folder',
      description: 'The folder that the microscope wrote. It is only read.',
      'x-widget': 'folder'
    })
  })
  .meta({ title: 'Source' });

/** Other wells of another experiment would replace nothing, and so join the plate unnoticed. */
async function requireSameExperiment(plate: string, sources: Acquisition[]): Promise<void> {
  const existing = await readGroup(diskStore(plate));
  const held = existing && isPlate(existing) ? (readPlate(existing).acquisitions ?? []) : [];
  const other = held.find(({ id, name }) => sources[id] && sources[id].name !== name);
  if (!other) return;
  throw new Error(
    `${plate} holds the acquisition "${other.name}", and this is "${sources[other.id].name}". Choose another plate name or a new dataset. To put both in one plate, switch on "Replace earlier results" (overwrite).`
  );
}

export const convertImages = converterTask({
  name: 'Convert images',
  category: 'Conversion',
  tags: ['Yokogawa', 'CellVoyager', '2D', '3D'],
  docs: 'Turns a Yokogawa CellVoyager folder into an OME-Zarr plate. The fields of each well become one image, and pixel values are not changed.',

  args: {
    sources: z.array(source).min(1).meta({
      title: 'Sources',
      description: 'Add more than one for several imaging rounds of the same plate.'
    }),
    output_name: outputName.optional().meta({
      title: 'Plate name',
      description: 'Leave it empty to use the name of the acquisition.'
    }),
    channels: z.array(channelSetting).default([]).meta({
      title: 'Channels',
      description: 'Names and colours. A channel that is not listed is named by its wavelength id.'
    }),
    overwrite: z.boolean().default(false).meta({
      title: 'Replace earlier results',
      description:
        'Replace wells of this plate whose pixels differ, with their labels and tables. Converting the same files again never needs this.',
      'x-advanced': true
    })
  },

  imagePlan: z.object({
    source: z.string(),
    well: z.string(),
    acquisition: z.int(),
    multiplexed: z.boolean().default(false),
    channels: z.record(z.string(), omeroChannel),
    overwrite: z.boolean().default(false)
  }),

  async plan(zarrDir, { sources, output_name, channels, overwrite }, log) {
    const paths = sources.map(({ path }) => resolveSourcePath(path));
    const acquisitions = await Promise.all(paths.map(openSource));
    checkChannelSettings(channels, acquisitions);
    const name = output_name ?? acquisitions[0].name.replace(/[^\p{L}\p{N}_-]+/gu, '_');
    const plate = resolve(zarrDir, `${name.replace(/\.zarr$/, '')}.zarr`);
    const multiplexed = sources.length > 1;
    if (!overwrite) await requireSameExperiment(plate, acquisitions);

    const images = [];
    for (const [acquisition, found] of acquisitions.entries()) {
      const ids = wavelengthIdsOf(found).join(', ');
      log.info(`${paths[acquisition]} holds ${countOf(found.wells.length, 'well')}, with ${ids}.`);
      const shared = {
        source: paths[acquisition],
        acquisition,
        multiplexed,
        channels: await planChannels(found, channels, multiplexed ? `_${acquisition}` : ''),
        overwrite
      };
      for (const { name: well, row, column } of found.wells) {
        images.push({ url: `${plate}/${row}/${column}/${acquisition}`, plan: { ...shared, well } });
      }
    }
    return images;
  },

  async run(url, { acquisition, multiplexed, overwrite, ...plan }, log) {
    const found = await openSourceOnce(plan.source);
    const well = found.wells.find(({ name }) => name === plan.well);
    if (!well)
      throw new Error(`${plan.source} no longer holds well ${plan.well}. Run the step again.`);
    well.warnings.forEach((warning) => log.warn(warning));

    const plate = resolve(url, '../../..');
    const channels = well.wavelengthIds.map((id) => plan.channels[id]);
    const image = { url, name: well.name, channels, overwrite, ...wellImage(well) };
    await publishImage(image, log, dirname(plate));
    const layout = {
      name: basename(plate, '.zarr'),
      rows: found.rows.map((name) => ({ name })),
      columns: found.columns.map((name) => ({ name })),
      acquisitions: [{ id: acquisition, name: found.name }]
    };
    const listing = { path: basename(url), acquisition };
    await registerImage(plate, image.layout.format, layout, `${well.row}/${well.column}`, listing);

    return {
      zarr_url: url,
      attributes: { plate: basename(plate), well: well.name, ...(multiplexed && { acquisition }) },
      types: { is_3D: well.size.z > 1 }
    };
  }
});
