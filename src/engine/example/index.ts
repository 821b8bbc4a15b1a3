import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { z } from 'zod';
import { BUILT_IN_PACKAGE } from '$lib/contract/manifest';
import type { workflowImport } from '$lib/contract/requests';
import { FIELD, imageCells, seedCells } from './cells';
import { writeCellVoyager, type AcquiredPlane } from './cellvoyager-writer';
import { seededRandom } from './random';

const NAME = 'synthetic-dose-response';
const DESCRIPTION =
  'Synthetic images, drawn by Platework and not by a microscope. The dose of an imaginary drug rises from column 2 to column 7: cells get fewer, and more of their nuclei show the marker.';

const ROWS = [2, 3, 4, 5];
/** A sigmoid response, from none in column 2 to nearly full in column 7. */
const EFFECT_BY_COLUMN = { 2: 0, 3: 0.07, 4: 0.27, 5: 0.6, 6: 0.87, 7: 0.97 };
const CHANNELS = [
  { wavelength_id: 'A01_C01', label: 'DAPI', color: '2A6BFF' },
  { wavelength_id: 'A01_C02', label: 'Cytoplasm', color: '17805A' },
  { wavelength_id: 'A01_C03', label: 'Marker', color: 'FF3355' }
];

function* acquire(): Generator<AcquiredPlane> {
  for (const Row of ROWS) {
    for (const [column, effect] of Object.entries(EFFECT_BY_COLUMN)) {
      const Column = Number(column);
      const random = seededRandom(Row * 100 + Column);
      const cells = seedCells(effect, random);
      for (const channel of CHANNELS.keys()) {
        for (const [z, pixels] of imageCells(cells, channel, random).entries()) {
          const place = {
            Row,
            Column,
            FieldIndex: 1,
            ZIndex: z + 1,
            Ch: channel + 1,
            TimePoint: 1
          };
          yield { place, position: { X: 0, Y: 0, Z: z * FIELD.zStep }, pixels };
        }
      }
    }
  }
}

const inTurn = pLimit(1);

/** Someone's job may be reading it, so it is never drawn again. The note is written last. */
async function drawOnce(path: string): Promise<void> {
  const note = join(path, 'README.txt');
  if (existsSync(note)) return;
  const camera = { width: FIELD.edge, height: FIELD.edge, pixelSize: FIELD.pixelSize };
  await writeCellVoyager(path, NAME, camera, acquire());
  await writeFile(note, `${DESCRIPTION}\n`);
}

/** Draws the example acquisition inside `parent`, and gives the workflow that analyses it. */
export async function makeExample(parent: string): Promise<z.output<typeof workflowImport>> {
  const path = join(parent, NAME);
  await inTurn(() => drawOnce(path));
  const task = (name: string): { pkg_name: string; name: string } => ({
    pkg_name: BUILT_IN_PACKAGE,
    name
  });
  return {
    name: 'Count and measure nuclei',
    description: DESCRIPTION,
    task_list: [
      {
        task: task('Convert images'),
        args_non_parallel: { sources: [{ path }], output_name: NAME, channels: CHANNELS }
      },
      { task: task('Project along Z') },
      {
        task: task('Segment nuclei'),
        args_parallel: { channel: { label: 'DAPI' }, output_label: 'nuclei' }
      },
      {
        task: task('Measure objects'),
        description:
          'Column 2 is untreated, and the dose of an imaginary drug rises to column 7. Press Measurements under the image to see which wells responded.',
        args_parallel: { label: 'nuclei', output_table: 'nuclei_features' }
      }
    ]
  };
}
