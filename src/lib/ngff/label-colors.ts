import { z } from 'zod';
import type { Group } from '../zarr/group';
import { omeOf } from './ome';

const entry = z.object({
  'label-value': z.number(),
  rgba: z.tuple([z.number(), z.number(), z.number(), z.number()])
});
const imageLabel = z
  .object({ colors: z.array(entry.optional().catch(undefined)) })
  .catch({ colors: [] });

export const isLabelImage = (group: Group): boolean => 'image-label' in omeOf(group);

/** The colours that a label image gives its objects, as red, green, blue and alpha from 0 to 255. */
export function readLabelColors(group: Group): Map<number, [number, number, number, number]> {
  const { colors } = imageLabel.parse(omeOf(group)['image-label']);
  return new Map(colors.flatMap((color) => (color ? [[color['label-value'], color.rgba]] : [])));
}
