import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { diskStore } from '../../src/lib/disk/disk-store';
import { addTable } from '../../src/lib/disk/image-parts';
import { registerImage } from '../../src/lib/disk/plate-registry';
import { PyramidWriter } from '../../src/lib/ngff/write/pyramid-writer';
import { shared } from '../support/shared';
import { writeGroup } from '../support/stores';

const reference = (...path) => shared('data/raw/cardio-reference', ...path);

/** Each nucleus has a grey of its own, by which its crop can be known. */
export const greyOf = (id) => 60 + ((id * 37) % 190);

/**
 * B03 has Cellpose's real labels and Fractal's real tables. B04 has the same labels, with a Parquet table
 * in reverse order that halves each area and lacks every fourth nucleus. C03 has an empty table, and C04 none.
 */
export async function measuredPlate(folder) {
  const { data: ids, width, height } = decode(readFileSync(reference('nuclei-labels-mip.png')));
  // The real table counts pixels of a level that is four times finer.
  const areas = new Map();
  for (const id of ids) if (id) areas.set(id, (areas.get(id) ?? 0) + 16);
  const halved = new Map(
    [...areas]
      .filter(([id]) => id % 4)
      .sort(([a], [b]) => b - a)
      .map(([id, area]) => [id, area / 2])
  );

  const store = join(folder, 'cardio.zarr');
  const layout = {
    format: 2,
    dimensions: ['c', 'z', 'y', 'x'],
    size: { t: 1, c: 1, z: 1, y: height, x: width },
    pixelSize: { t: 1, c: 1, z: 1, y: 0.65, x: 0.65 },
    calibrated: true
  };
  const channels = [
    {
      label: 'DAPI',
      wavelength_id: 'A01_C01',
      color: 'FFFFFF',
      window: { min: 0, max: 65535, start: 0, end: 255 }
    }
  ];
  const grid = {
    rows: [...'ABC'].map((name) => ({ name })),
    columns: ['03', '04'].map((name) => ({ name }))
  };
  for (const well of ['B/03', 'B/04', 'C/03', 'C/04']) {
    const image = diskStore(join(store, well, '0'));
    const pixels = new PyramidWriter(image, layout, 'intensities');
    await pixels.writePlane({}, { data: ids.map((id) => id && greyOf(id)), width, height });
    await pixels.finish(well, { omero: { channels } });
    const labels = new PyramidWriter(
      image.child('labels/nuclei'),
      { ...layout, dimensions: ['z', 'y', 'x'] },
      'labels'
    );
    await labels.writePlane({}, { data: ids, width, height });
    await labels.finish('nuclei', { 'image-label': {} });
    writeGroup(join(image.location, 'labels'), { labels: ['nuclei'] });
    await registerImage(store, 2, grid, well, { path: '0' });
  }
  cpSync(reference('tables'), join(store, 'B/03/0/tables'), { recursive: true });
  writeGroup(join(store, 'B/03/0/tables'), {
    tables: ['FOV_ROI_table', 'nuclei_ROI_table', 'nuclei']
  });
  for (const [well, rows, backend] of [
    ['B/04', halved, 'parquet'],
    ['C/03', new Map(), 'csv']
  ]) {
    const table = {
      index: { name: 'label', kind: 'integer', values: [...rows.keys()] },
      columns: [{ name: 'area', kind: 'float', values: [...rows.values()] }]
    };
    await addTable({ store: diskStore(join(store, well, '0')), format: 2 }, 'nuclei', table, {
      type: 'feature_table',
      label: 'nuclei',
      backend
    });
  }
  return { store, ids, width, areas: { B03: areas, B04: halved } };
}
