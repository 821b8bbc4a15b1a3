import { writeCellVoyager } from '../../src/engine/example/cellvoyager-writer';
import { seededRandom } from '../../src/engine/example/random';

const EDGE = 128;
export const NUCLEI = [
  [30, 30],
  [90, 40],
  [50, 95]
];

function drawPlane(nuclei, seed) {
  const random = seededRandom(seed);
  return Uint16Array.from({ length: EDGE * EDGE }, (_, i) => {
    const isInside = nuclei.some(
      ([x, y]) => Math.hypot((i % EDGE) - x, Math.floor(i / EDGE) - y) < 11
    );
    return 100 + (isInside ? 600 : 0) + 4 * random.noise();
  });
}

/** A small synthetic CellVoyager folder: row B, two channels, two planes. `wells` maps a column to its nuclei. */
export async function writeAcquisition(folder, wells = { 2: NUCLEI, 3: NUCLEI }, seed = 0) {
  const planes = Object.entries(wells).flatMap(([column, nuclei]) =>
    [1, 2].flatMap((Ch) =>
      [1, 2].map((ZIndex) => ({
        place: { Row: 2, Column: Number(column), FieldIndex: 1, TimePoint: 1, Ch, ZIndex },
        position: { X: 0, Y: 0, Z: ZIndex },
        pixels: drawPlane(nuclei, seed + 100 * column + 10 * Ch + ZIndex)
      }))
    )
  );
  await writeCellVoyager(folder, 'small', { width: EDGE, height: EDGE, pixelSize: 0.5 }, planes);
  return folder;
}

/** The main job, as `[task name, settings]` for each step. */
export const mainJob = (path, { convert = {}, channel = { wavelength_id: 'A01_C01' } } = {}) => [
  ['Convert images', { args_non_parallel: { sources: [{ path }], ...convert } }],
  ['Project along Z'],
  ['Segment nuclei', { args_parallel: { channel } }],
  ['Measure objects']
];

export const workflowFile = (steps) => ({
  name: 'Small plate',
  task_list: steps.map(([name, settings]) => ({
    task: { pkg_name: 'platework', name },
    ...settings
  }))
});
