import { z } from 'zod';
import type { Group } from '../zarr/group';
import { omeOf, parseOme } from './ome';

const named = z.array(z.looseObject({ name: z.string() }));

const plate = z.looseObject({
  name: z.string().nullish(),
  rows: named,
  columns: named,
  acquisitions: z.array(z.looseObject({ id: z.number(), name: z.string().nullish() })).nullish(),
  wells: z.array(
    z.looseObject({
      path: z.string(),
      rowIndex: z.number().optional(),
      columnIndex: z.number().optional()
    })
  )
});

const well = z.looseObject({
  images: z.array(z.looseObject({ path: z.string(), acquisition: z.number().nullish() }))
});

export type Plate = z.infer<typeof plate>;
export type WellImage = z.infer<typeof well>['images'][number];

/** A plate without its list of wells. */
export const plateLayout = plate.omit({ wells: true });
export type PlateLayout = z.infer<typeof plateLayout>;

export const isPlate = (group: Group): boolean => 'plate' in omeOf(group);
export const isWell = (group: Group): boolean => 'well' in omeOf(group);

export const readPlate = (group: Group): Plate => parseOme(group, 'plate', plate);
export const readWell = (group: Group): WellImage[] => parseOme(group, 'well', well).images;

/** A well's place in the grid, or -1. The path is trusted, since stored indices can contradict it. */
export function locateWell(layout: PlateLayout, path: string): { row: number; column: number } {
  const [row, column] = path.split('/');
  return {
    row: layout.rows.findIndex(({ name }) => name === row),
    column: layout.columns.findIndex(({ name }) => name === column)
  };
}

/** A to Z, then AA, AB and so on. */
export function rowName(index: number): string {
  const letter = String.fromCharCode(65 + (index % 26));
  return index < 26 ? letter : rowName(Math.floor(index / 26) - 1) + letter;
}

export function columnName(index: number): string {
  return String(index + 1).padStart(2, '0');
}
