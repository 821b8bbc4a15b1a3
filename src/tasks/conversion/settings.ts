import { z } from 'zod';
import { HEX_COLOR } from '$lib/ngff/channels';
import { ngffVersion, storageFields } from '../shared/storage-settings';

export const sourceSetting = z
  .strictObject({
    path: z.string().min(1).meta({
      title: 'Folder or file',
      description: 'What the microscope wrote. It is only read.',
      'x-widget': 'file'
    }),
    pattern: z.string().trim().min(1).max(300).optional().meta({
      title: 'File-name pattern',
      description:
        'For images whose names say where they belong, as in `*_{well}_s{field}_{channel}.tif`. It can also hold {z}, {time}, {row}, {column} and {image}.',
      'x-advanced': true
    }),
    pixel_size: z.number().positive().optional().meta({
      title: 'Pixel size',
      description: 'For files that do not state it, or state it wrongly.',
      'x-unit': 'µm',
      'x-advanced': true
    }),
    z_step: z
      .number()
      .positive()
      .optional()
      .meta({ title: 'Distance between planes', 'x-unit': 'µm', 'x-advanced': true }),
    projections: z.boolean().default(false).meta({
      title: 'Take the microscope’s projections',
      description: 'Instead of the z planes, where an ImageXpress has saved both.',
      'x-advanced': true
    })
  })
  .meta({ title: 'Source', 'x-widget': 'source' });

export const channelSetting = z
  .strictObject({
    wavelength_id: z.string().trim().min(1).meta({
      title: 'Wavelength id',
      description: 'As the microscope names the channel, such as A01_C01.',
      'x-widget': 'wavelength'
    }),
    label: z.string().trim().min(1).max(100).optional().meta({ title: 'Name' }),
    color: z.string().regex(HEX_COLOR, 'Use six hex digits, such as 00FFFF').optional().meta({
      title: 'Colour',
      'x-widget': 'color',
      'x-pattern-hint': 'Use six hex digits, such as 00FFFF.'
    }),
    acquisition: z.int().min(0).optional().meta({
      title: 'Only in round',
      description: 'Counted from 0, for a channel that has another stain in each round.',
      'x-advanced': true
    })
  })
  .meta({ title: 'Channel' });

export const storageSetting = z.strictObject({
  ngff_version: ngffVersion.default('0.4').meta({
    title: 'NGFF version',
    description: 'Many community tasks read nothing newer than 0.4.'
  }),
  ...storageFields,
  omit_single_axes: z.boolean().default(false).meta({
    title: 'Leave out axes of length 1',
    description: 'Fractal’s Python tasks may expect a channel axis and a z axis even so.'
  })
});

export type SourceSetting = z.infer<typeof sourceSetting>;
export type ChannelSetting = z.infer<typeof channelSetting>;
export type StorageSetting = z.infer<typeof storageSetting>;
