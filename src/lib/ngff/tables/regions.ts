import type { Rectangle } from '../../imaging/plane';
import type { Level } from '../level';
import type { Column, Table } from './table';

/** A box in µm from the image's corner, as the columns of a ROI table. */
export interface Region {
  x_micrometer: number;
  y_micrometer: number;
  len_x_micrometer: number;
  len_y_micrometer: number;
  /** Without them, the region spans every plane. */
  z_micrometer?: number;
  len_z_micrometer?: number;
  t_second?: number;
  len_t_second?: number;
  /** Where the stage was, before fields were placed on the pixel grid. */
  x_micrometer_original?: number;
  y_micrometer_original?: number;
}

const REQUIRED_COLUMNS: (keyof Region)[] = [
  'x_micrometer',
  'y_micrometer',
  'z_micrometer',
  'len_x_micrometer',
  'len_y_micrometer',
  'len_z_micrometer'
];

export function regionTable(index: Column, regions: Region[]): Table {
  const names = new Set([
    ...REQUIRED_COLUMNS,
    ...(Object.keys(regions[0] ?? {}) as (keyof Region)[])
  ]);
  const columns = [...names].map((name): Column => ({
    name,
    kind: 'float',
    values: regions.map((region) => region[name] ?? NaN)
  }));
  return { index, columns };
}

/** The same regions on an image that has a single plane, `thickness` µm deep. */
export function flattenRegions({ index, columns }: Table, thickness: number): Table {
  const flat = new Map([
    ['z_micrometer', 0],
    ['len_z_micrometer', thickness]
  ]);
  return {
    index,
    columns: columns.map((column) => {
      const value = flat.get(column.name);
      if (value === undefined) return column;
      const values = new Float64Array(index.values.length).fill(value);
      return { name: column.name, kind: 'float', values };
    })
  };
}

export type RegionAxis = 't' | 'z' | 'y' | 'x';

/** The columns that hold where a region starts along an axis, and its length. */
export const columnsAlong = (axis: RegionAxis): [keyof Region, keyof Region] =>
  axis === 't' ? ['t_second', 'len_t_second'] : [`${axis}_micrometer`, `len_${axis}_micrometer`];

/** The rows of a ROI table. `name` is the table's, for messages. */
export function regionsIn({ index, columns }: Table, name: string): [string, Region][] {
  const lacking = [...columnsAlong('x'), ...columnsAlong('y')].find(
    (needed) => !columns.some((column) => column.name === needed)
  );
  if (lacking)
    throw new Error(`The table "${name}" has no column ${lacking}, so it holds no regions.`);
  const wanted: string[] = (['t', 'z', 'y', 'x'] as const).flatMap(columnsAlong);
  const known = columns.filter((column) => wanted.includes(column.name));
  return Array.from<unknown, [string, Region]>(index.values, (id, row) => [
    String(id),
    Object.fromEntries(
      known.map(({ name, values }) => [name, Number(values[row])])
    ) as unknown as Region
  ]);
}

/** Tables hold 32-bit floats, so a value this near to a whole pixel is meant to be on it. */
const SNAP = 0.01;

function inPixels(length: number, pixelSize: number): number {
  const pixels = length / pixelSize;
  return Math.abs(Math.round(pixels) - pixels) < SNAP ? Math.round(pixels) : pixels;
}

/**
 * The pixels of a level that a region touches, from `start` up to but not including `stop`. They
 * are those that ngio reads. An axis that the region says nothing of is taken whole.
 */
export function pixelsOf(
  region: Region,
  { size, pixelSize }: Pick<Level, 'size' | 'pixelSize'>
): Record<RegionAxis, [start: number, stop: number]> {
  const along = (axis: RegionAxis): [number, number] => {
    const [start, length] = columnsAlong(axis).map((column) =>
      inPixels(region[column] ?? NaN, pixelSize[axis])
    );
    if (Number.isNaN(start + length)) return [0, size[axis]];
    const clamp = (index: number): number => Math.max(0, Math.min(size[axis], index));
    return [clamp(Math.floor(start)), clamp(Math.ceil(start + length))];
  };
  return { t: along('t'), z: along('z'), y: along('y'), x: along('x') };
}

/** A rectangle of pixels, through every plane. */
export function regionOfArea(
  area: Rectangle,
  { size, pixelSize }: Record<'size' | 'pixelSize', Record<'z' | 'y' | 'x', number>>
): Region {
  return {
    x_micrometer: area.x * pixelSize.x,
    y_micrometer: area.y * pixelSize.y,
    z_micrometer: 0,
    len_x_micrometer: area.width * pixelSize.x,
    len_y_micrometer: area.height * pixelSize.y,
    len_z_micrometer: size.z * pixelSize.z
  };
}
