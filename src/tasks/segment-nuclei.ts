import { z } from 'zod';
import { countOf, quoteAll } from '$lib/contract/text';
import { storeAt } from '$lib/disk/open-store';
import { addLabel, addTable } from '$lib/disk/image-parts';
import { segmentNuclei as findNuclei } from '$lib/imaging/nuclei/segment';
import { ObjectStats, type LabelledObject } from '$lib/imaging/object-stats';
import { Image } from '$lib/ngff/image';
import type { Level } from '$lib/ngff/level';
import { versioned } from '$lib/ngff/ome';
import { layoutLike, PyramidWriter } from '$lib/ngff/write/pyramid-writer';
import { regionTable, type Region } from '$lib/ngff/tables/regions';
import { parallelTask } from './protocol/declare';
import { channelChoice, chooseChannel } from './shared/channel-choice';
import { outputName, overwrite, refuseToReplace } from './shared/names';

const share = z.number().min(0).max(1).default(0.5);

function boxOf({ x, y, z }: LabelledObject, t: number, { size, pixelSize }: Level): Region {
  return {
    x_micrometer: x.first * pixelSize.x,
    y_micrometer: y.first * pixelSize.y,
    z_micrometer: z.first * pixelSize.z,
    len_x_micrometer: x.length * pixelSize.x,
    len_y_micrometer: y.length * pixelSize.y,
    len_z_micrometer: z.length * pixelSize.z,
    ...(size.t > 1 && { t_second: t * pixelSize.t, len_t_second: pixelSize.t })
  };
}

export const segmentNuclei = parallelTask({
  name: 'Segment nuclei',
  category: 'Segmentation',
  tags: ['Nuclei', 'Watershed', '2D'],
  docs: 'Finds the nuclei in one channel and splits those that touch. It writes a label image, and a table of the box around each nucleus.',
  inputTypes: { is_3D: false },

  creates: [
    { kind: 'label', names: ['{output_label}'] },
    { kind: 'table', names: ['{output_label}_ROI_table'] }
  ],
  args: {
    channel: channelChoice.meta({
      title: 'Channel',
      description: 'The nuclear stain, such as DAPI or Hoechst.'
    }),
    output_label: outputName.default('nuclei').meta({
      title: 'Label name',
      description: 'What later steps and the viewer call these objects.'
    }),
    diameter: z.number().positive().optional().meta({
      title: 'Typical diameter',
      description: 'Leave it empty to estimate it from each image.',
      'x-unit': 'µm'
    }),
    sensitivity: share.meta({
      title: 'Sensitivity',
      description: 'From 0 to 1. Raise it to find dimmer nuclei.'
    }),
    splitting: share.meta({
      title: 'Splitting',
      description: 'From 0 to 1. Raise it if neighbours merge, and lower it if nuclei break apart.'
    }),
    min_area: z.number().min(0).optional().meta({
      title: 'Smallest area',
      description: 'Smaller objects are dropped. Leave it empty to follow the typical nucleus.',
      'x-unit': 'µm²',
      'x-advanced': true
    }),
    overwrite
  },

  async run(url, args, log) {
    const image = await Image.open(storeAt(url));
    const { size, pixelSize } = image.finest;
    const channel = chooseChannel(image.channels, args.channel);
    if (size.z > 1) {
      throw new Error(`${url} has ${size.z} planes. Put "Project along Z" before this step.`);
    }
    const name = args.output_label;
    if (!args.overwrite && (await image.labelNames()).includes(name)) {
      refuseToReplace('label image', name, url);
    }
    const pixelArea = pixelSize.x * pixelSize.y;
    const options = {
      diameter: args.diameter && args.diameter / Math.sqrt(pixelArea),
      minArea: args.min_area && args.min_area / pixelArea,
      sensitivity: args.sensitivity,
      splitting: args.splitting
    };

    const boxes: Region[] = [];
    const staleTables = await addLabel(image, name, async (store) => {
      const like = layoutLike(image);
      const layout = {
        ...like,
        dimensions: like.dimensions.filter((dimension) => dimension !== 'c'),
        levelCount: image.multiscale.levels.length
      };
      const writer = new PyramidWriter(store, layout, 'labels');
      for (let t = 0; t < size.t; t++) {
        const plane = await image.finest.readPlane({ t, c: channel.index });
        const { labels, count, diameter } = findNuclei(plane, options);
        // Ids go on counting through time, so that each names one row of the tables.
        const earlier = boxes.length;
        if (earlier > 0) labels.data = labels.data.map((id) => id && id + earlier);
        await writer.writePlane({ t }, labels);
        const stats = new ObjectStats();
        stats.addPlane(labels, 0);
        for (const object of stats.objects) boxes.push(boxOf(object, t, image.finest));
        const width = (diameter * Math.sqrt(pixelArea)).toFixed(1);
        const unit = image.multiscale.calibrated ? 'µm' : 'pixels';
        const found = countOf(count, 'nucleus', 'nuclei');
        if (count > 0)
          log.info(`Found ${found} in "${channel.label}", about ${width} ${unit} wide.`);
      }
      const source = { image: '../../' };
      await writer.finish(name, { 'image-label': versioned({ source }, layout.format) });
    });

    const ids = boxes.map((_, row) => row + 1);
    const table = regionTable({ name: 'label', kind: 'integer', values: ids }, boxes);
    await addTable(image.group, `${name}_ROI_table`, table, {
      type: 'masking_roi_table',
      label: name
    });
    const withdrawn = staleTables.filter((stale) => stale !== `${name}_ROI_table`);
    if (withdrawn.length > 0)
      log.info(`The nuclei have changed, so ${quoteAll(withdrawn)} must be measured again.`);
    if (boxes.length === 0) {
      log.warn(`No nuclei were found in "${channel.label}", so the tables of ${url} are empty.`);
    }
    return undefined;
  }
});
