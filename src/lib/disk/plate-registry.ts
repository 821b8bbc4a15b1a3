import { dirname } from 'node:path';
import { compareNames } from '$lib/text/names';
import { versioned, writableOme } from '../ngff/ome';
import { locateWell, type PlateLayout, type WellImage } from '../ngff/plate';
import type { ZarrFormat } from '../zarr/group';
import { ensureObject, isObject, type JsonObject } from '../zarr/json';
import { editAttributes } from './attributes';

/** The entries of both lists, once for each value of `key`, in natural order. Newer ones win. */
function union(older: unknown, newer: JsonObject[], key: string): JsonObject[] {
  const entries = [...(Array.isArray(older) ? older.filter(isObject) : []), ...newer];
  return [...new Map(entries.map((entry) => [String(entry[key]), entry]))]
    .sort(([a], [b]) => compareNames(a, b))
    .map(([, entry]) => entry);
}

/** Keeps the order of `wanted`, and adds the names that only the stored plate has. */
function widen(stored: unknown, wanted: { name: string }[]): { name: string }[] {
  const extra = union(stored, [], 'name')
    .map(({ name }) => ({ name: String(name) }))
    .filter(({ name }) => !wanted.some((entry) => entry.name === name));
  return [...wanted, ...extra];
}

/**
 * Lists a finished image in its well, and the well in its plate. Each unit lists its own image, so
 * a plate never names a well that failed and stays valid throughout a run.
 */
export async function registerImage(
  plateFolder: string,
  format: ZarrFormat,
  layout: PlateLayout,
  wellPath: string,
  image: WellImage
): Promise<void> {
  const wellFolder = `${plateFolder}/${wellPath}`;
  await editAttributes(wellFolder, format, (attributes) => {
    const well = ensureObject(writableOme(attributes, format), 'well');
    Object.assign(well, versioned({ images: union(well.images, [image], 'path') }, format));
  });
  await editAttributes(dirname(wellFolder), format, () => {});
  await editAttributes(plateFolder, format, (attributes) => {
    const plate = ensureObject(writableOme(attributes, format), 'plate');
    const grid = {
      ...layout,
      rows: widen(plate.rows, layout.rows),
      columns: widen(plate.columns, layout.columns)
    };
    const wells = union(plate.wells, [{ path: wellPath }], 'path').map((well) => {
      const { row, column } = locateWell(grid, String(well.path));
      return { ...well, rowIndex: row, columnIndex: column };
    });
    const acquisitions = union(plate.acquisitions, layout.acquisitions ?? [], 'id');
    Object.assign(plate, versioned({ ...grid, wells }, format));
    if (acquisitions.length > 0) plate.acquisitions = acquisitions;
  });
}
