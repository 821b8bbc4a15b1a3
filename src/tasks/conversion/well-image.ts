import { allocateLike, paste, type Pixels, type Rectangle } from '$lib/imaging/plane';
import type { PyramidWriter } from '$lib/ngff/pyramid-writer';
import { regionTable, type Region } from '$lib/ngff/tables/regions';
import type { SourceWell } from '../readers/reader';
import type { NewImage } from '../shared/publish-image';
import { layOutFields } from './field-layout';

function regionOf({ size, pixelSize }: SourceWell, area: Rectangle): Region {
  return {
    x_micrometer: area.x * pixelSize.x,
    y_micrometer: area.y * pixelSize.y,
    z_micrometer: 0,
    len_x_micrometer: area.width * pixelSize.x,
    len_y_micrometer: area.height * pixelSize.y,
    len_z_micrometer: size.z * pixelSize.z
  };
}

function regionTables(well: SourceWell, areas: Rectangle[], whole: Rectangle): NewImage['tables'] {
  const fields = well.fields.map(({ x, y }, index) => ({
    ...regionOf(well, areas[index]),
    x_micrometer_original: x,
    y_micrometer_original: y
  }));
  const named = (name: string, rows: string[], regions: Region[]): NewImage['tables'][number] => ({
    name,
    table: regionTable({ name: 'FieldIndex', kind: 'text', values: rows }, regions),
    info: { type: 'roi_table' }
  });
  const fieldNames = well.fields.map(({ id }) => `FOV_${id}`);
  return [
    named('FOV_ROI_table', fieldNames, fields),
    named('well_ROI_table', ['well_1'], [regionOf(well, whole)])
  ];
}

async function stitchPlanes(
  well: SourceWell,
  areas: Rectangle[],
  { width, height }: Rectangle,
  writer: PyramidWriter
): Promise<void> {
  let model: Pixels | undefined;
  for (let t = 0; t < well.size.t; t++) {
    for (let c = 0; c < well.wavelengthIds.length; c++) {
      for (let z = 0; z < well.size.z; z++) {
        let data: Pixels | undefined;
        for (const [field, { x, y }] of areas.entries()) {
          const plane = await well.read({ field, t, c, z });
          if (!plane) continue;
          model ??= allocateLike(plane.data, 0);
          if (plane.data.constructor !== model.constructor) {
            throw new Error(
              `The files of well ${well.name} differ in bit depth, first at field ${well.fields[field].id}, channel ${well.wavelengthIds[c]}, plane ${z + 1}. Use the files as the microscope wrote them.`
            );
          }
          data ??= allocateLike(model, width * height);
          paste(plane, { data, width, height }, x, y);
        }
        if (data) await writer.writePlane({ t, c, z }, { data, width, height });
      }
    }
  }
}

/** A well's fields as one image, with the tables that say where each field lies. */
export function wellImage(well: SourceWell): Pick<NewImage, 'layout' | 'tables' | 'writePlanes'> {
  const areas = layOutFields(well);
  const width = Math.max(...areas.map((area) => area.x + area.width));
  const height = Math.max(...areas.map((area) => area.y + area.height));
  const whole = { x: 0, y: 0, width, height };
  return {
    layout: {
      format: 2,
      dimensions: well.size.t > 1 ? ['t', 'c', 'z', 'y', 'x'] : ['c', 'z', 'y', 'x'],
      size: { ...well.size, c: well.wavelengthIds.length, y: height, x: width },
      pixelSize: { ...well.pixelSize, c: 1 },
      calibrated: true,
      timeUnit: 'second'
    },
    tables: regionTables(well, areas, whole),
    writePlanes: (writer) => stitchPlanes(well, areas, whole, writer)
  };
}
