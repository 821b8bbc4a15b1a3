import type { Column, Table } from './table';

/** A box in µm from the image's corner, as the columns of a ROI table. */
export interface Region {
  x_micrometer: number;
  y_micrometer: number;
  z_micrometer: number;
  len_x_micrometer: number;
  len_y_micrometer: number;
  len_z_micrometer: number;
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
