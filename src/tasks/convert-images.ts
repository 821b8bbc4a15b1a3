import { z } from 'zod';
import { SKIP_TITLE } from './conversion/bad-files';
import { convertImage } from './conversion/convert-image';
import { imagePlan } from './conversion/image-plan';
import { planConversion } from './conversion/plan-conversion';
import { channelSetting, sourceSetting, storageSetting } from './conversion/settings';
import { converterTask } from './protocol/declare';
import { outputName } from './shared/names';

const name = z.string().trim().min(1);

export const convertImages = converterTask({
  name: 'Convert images',
  category: 'Conversion',
  tags: ['CellVoyager', 'ImageXpress', 'Operetta', 'OME-TIFF', 'TIFF', 'PNG', 'Imaris', '2D', '3D'],
  docs: 'Turns what a microscope wrote into OME-Zarr, and works out the format by itself. The fields of each well become one image, and pixel values are not changed. To count cells, follow it with "Project along Z" for stacks, and "Segment nuclei".',

  args: {
    sources: z.array(sourceSetting).min(1).meta({
      title: 'Sources',
      description: 'Add more than one for several imaging rounds of the same plate.'
    }),
    output_name: outputName.optional().meta({
      title: 'Plate name',
      description: 'Leave it empty to use the name of the acquisition.'
    }),
    channels: z.array(channelSetting).default([]).meta({
      title: 'Channels',
      description:
        'Names and colours. A channel that is not listed keeps the name that the microscope gave it.'
    }),
    wells: z
      .array(name.meta({ title: 'Well', 'x-widget': 'well' }))
      .default([])
      .meta({
        title: 'Only these wells',
        description: 'Such as B03, the block B02-D05, or the row B. Leave it empty for all.',
        'x-advanced': true
      }),
    only_channels: z
      .array(name.meta({ title: 'Channel', 'x-widget': 'wavelength' }))
      .default([])
      .meta({
        title: 'Only these channels',
        description: 'By wavelength id. Leave it empty for all.',
        'x-advanced': true
      }),
    skip_bad_files: z.boolean().default(false).meta({
      title: SKIP_TITLE,
      description: 'What they held is left black, with a warning.'
    }),
    storage: storageSetting.prefault({}).meta({
      title: 'Storage',
      description: 'How the pixels are laid out in files.',
      'x-advanced': true
    }),
    overwrite: z.boolean().default(false).meta({
      title: 'Replace earlier results',
      description:
        'Replace wells of this plate whose pixels differ, with their labels and tables. Converting the same files again never needs this.',
      'x-advanced': true
    })
  },

  imagePlan,
  plan: ({ dir }, args, log) => planConversion(dir, args, log),
  run: convertImage
});
