import { wholeOf } from '$lib/imaging/patch';
import type { Rectangle } from '$lib/imaging/plane';
import type { Provenance } from '$lib/ngff/provenance';
import { regionOfArea, regionTable, type Region } from '$lib/ngff/tables/regions';
import type { Extent } from '../readers/reader';
import type { NewImage } from '../shared/publish-image';
import type { MosaicLayout } from './mosaic';

/** The tables that say where each field lies, and the whole image, under the names that Fractal's tasks expect. */
export function fieldTables(
  { image, areas, size, isPositioned }: MosaicLayout,
  pixelSize: Extent,
  provenance?: Provenance
): NewImage['tables'] {
  const regionOf = (area: Rectangle): Region => regionOfArea(area, { size, pixelSize });
  const fields = image.fields.map(({ x = 0, y = 0 }, index) => ({
    ...regionOf(areas[index]),
    // Adding 0 turns -0 into 0, as keeping the source's index as JSON does.
    ...(isPositioned && { x_micrometer_original: x + 0, y_micrometer_original: y + 0 })
  }));
  const named = (name: string, rows: string[], regions: Region[]): NewImage['tables'][number] => ({
    name,
    table: regionTable({ name: 'FieldIndex', kind: 'text', values: rows }, regions),
    info: { type: 'roi_table', provenance }
  });
  const kind = image.well ? 'well' : 'image';
  return [
    named(
      'FOV_ROI_table',
      image.fields.map(({ id }) => `FOV_${id}`),
      fields
    ),
    named(`${kind}_ROI_table`, [`${kind}_1`], [regionOf(wholeOf(size))])
  ];
}
