import type { Column } from '$lib/ngff/tables/table';
import type { FieldInfo } from './frame';

const STATISTICS: Record<string, string | undefined> = {
  mean: 'Mean',
  median: 'Median',
  max: 'Highest',
  min: 'Lowest',
  std: 'Standard deviation of the',
  sum: 'Summed'
};

/** scikit-image's names, which Fractal's tasks use too, and those that Platework adds. */
const MEANINGS = new Map(
  Object.entries({
    well: 'The well that the object is in',
    row: "The well's row",
    column: "The well's column",
    path_in_well: 'Which image of the well: its round, or its field if fields are stored apart',
    label: "The object's number in its image, as the viewer shows it",
    area: 'Its area or, in a stack, its volume',
    area_bbox: 'The size of the box around it',
    area_convex: 'The size of the smallest shape without dents that holds it',
    area_filled: 'Its size with its holes filled',
    num_pixels: 'The number of its pixels',
    equivalent_diameter_area: 'The diameter of a circle or ball of the same size',
    axis_major_length: 'The long axis of the ellipse that matches it',
    axis_minor_length: 'The short axis of the ellipse that matches it',
    feret_diameter_max: 'The longest distance across it',
    perimeter: 'The length of its outline',
    perimeter_crofton: "The length of its outline by Crofton's formula, which suits round objects",
    eccentricity: '0 for a circle, and close to 1 for a needle',
    orientation: 'The angle between its long axis and the vertical',
    euler_number: 'Its parts less its holes. 1 for a solid object',
    solidity: 'area over area_convex. Close to 1 for an outline without dents',
    extent: 'area over area_bbox',
    parent_label: 'The number of the object that it lies in, or 0',
    time_index: 'The time point, counted from 0',
    region: 'The region that it was measured in, or "image" for the whole',
    cell_count: 'The estimated number of cells',
    strength: 'How far the spot stands out from its surroundings'
  })
);

function meaningOf({ name, origin }: FieldInfo): string {
  if (origin === 'layout') return 'From the plate layout';
  const [, statistic = '', channel] = /^intensity_([a-z]+)-(.+)$/.exec(name) ?? [];
  if (STATISTICS[statistic])
    return `${STATISTICS[statistic]} pixel value in the channel ${channel}`;
  const [, place, axis] = /^(centroid|bbox_min|bbox_max)_([xyz])$/.exec(name) ?? [];
  if (!place) return MEANINGS.get(name) ?? '';
  const part =
    place === 'centroid' ? 'its centre lies' : `it ${place === 'bbox_min' ? 'starts' : 'ends'}`;
  return `Where ${part} along ${axis}, from the image's top left corner`;
}

/** A row for each field, with its unit and, where its name is a known one, what it means. */
export function keyColumns(fields: FieldInfo[]): Column[] {
  return [
    { name: 'column', kind: 'text', values: fields.map(({ name }) => name) },
    { name: 'unit', kind: 'text', values: fields.map(({ unit = '' }) => unit) },
    { name: 'meaning', kind: 'text', values: fields.map(meaningOf) }
  ];
}
