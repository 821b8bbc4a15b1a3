import { existsSync, linkSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { imageCells, seedCells, FIELD } from '../../src/engine/example/cells';
import { seededRandom } from '../../src/engine/example/random';
import { diskStore } from '../../src/lib/disk/disk-store';
import { halveByMean } from '../../src/lib/imaging/downsample';
import { crop, paste } from '../../src/lib/imaging/plane';
import { columnName, rowName } from '../../src/lib/ngff/plate';
import { ArrayWriter } from '../../src/lib/zarr/array-writer';
import { writeGroup } from '../../src/lib/zarr/group';
import { projectRoot } from '../support/shared';

export const BENCH_FOLDER = join(projectRoot, '.cache/bench');
const CHUNK = { width: 2560, height: 2160 };
const COLORS = ['0000FF', '00FF00', 'FF0000'];
const DISTINCT_WELLS = 6;

/** The example's cells, with their camera noise, laid side by side. */
export function drawPlane(seed, channel, { width, height } = CHUNK) {
  const patches = [0, 1, 2, 3, 4, 5, 6].map((patch) => {
    const random = seededRandom(100 * seed + patch);
    const [, data] = imageCells(
      seedCells((seed % DISTINCT_WELLS) / DISTINCT_WELLS, random),
      channel,
      random
    );
    return { data, width: FIELD.edge, height: FIELD.edge };
  });
  const plane = { data: new Uint16Array(width * height), width, height };
  const random = seededRandom(seed);
  for (let y = 0; y < height; y += FIELD.edge) {
    for (let x = 0; x < width; x += FIELD.edge)
      paste(patches[Math.floor(random.between(0, 7))], plane, x, y);
  }
  return plane;
}

/** Three channels in five levels, chunked as Fractal does it. */
async function writeImage(folder, seed, size) {
  const store = diskStore(folder);
  for (const c of COLORS.keys()) {
    let plane = drawPlane(seed, c, size);
    for (let level = 0; level < 5; level++, plane = halveByMean(plane)) {
      const [height, width] = [
        Math.min(CHUNK.height, plane.height),
        Math.min(CHUNK.width, plane.width)
      ];
      const layout = {
        format: 2,
        dataType: 'uint16',
        shape: [3, 1, plane.height, plane.width],
        chunks: [1, 1, height, width]
      };
      const writer = await ArrayWriter.create(store.child(`${level}`), layout);
      for (let y = 0; y < plane.height / height; y++) {
        for (let x = 0; x < plane.width / width; x++) {
          await writer.writeChunk(
            [c, 0, y, x],
            crop(plane, { x: x * width, y: y * height, width, height }).data
          );
        }
      }
    }
  }
  const axes = [
    { name: 'c', type: 'channel' },
    ...[...'zyx'].map((name) => ({ name, type: 'space', unit: 'micrometer' }))
  ];
  const datasets = [1, 2, 4, 8, 16].map((factor, level) => ({
    path: `${level}`,
    coordinateTransformations: [{ type: 'scale', scale: [1, 1, 0.65 * factor, 0.65 * factor] }]
  }));
  const channels = COLORS.map((color, c) => ({
    label: `Channel ${c}`,
    color,
    active: true,
    window: { min: 0, max: 65535, start: 100, end: 700 }
  }));
  await writeGroup(store, 2, {
    multiscales: [{ version: '0.4', axes, datasets }],
    omero: { version: '0.4', channels, rdefs: { model: 'color', defaultZ: 0, defaultT: 0 } }
  });
}

export function linkTree(original, copy) {
  for (const entry of readdirSync(original, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const file = join(entry.parentPath, entry.name);
    const link = join(copy, relative(original, file));
    mkdirSync(dirname(link), { recursive: true });
    linkSync(file, link);
  }
}

/** Wells are hard links to a few distinct images, or the plate would take 50 GB. */
async function writePlate(folder, rowCount, columnCount) {
  const names = (count, nameOf) => Array.from({ length: count }, (_, i) => ({ name: nameOf(i) }));
  const [rows, columns] = [names(rowCount, rowName), names(columnCount, columnName)];
  const wells = rows.flatMap((row, rowIndex) =>
    columns.map((column, columnIndex) => ({
      path: `${row.name}/${column.name}`,
      rowIndex,
      columnIndex
    }))
  );
  for (const { path, rowIndex, columnIndex } of wells) {
    const seed = (rowIndex + columnIndex) % DISTINCT_WELLS;
    const original = await made(`image-${seed}.zarr`, (target) => writeImage(target, seed));
    linkTree(original, join(folder, path, '0'));
    await writeGroup(diskStore(join(folder, path)), 2, {
      well: { version: '0.4', images: [{ path: '0' }] }
    });
  }
  await writeGroup(diskStore(folder), 2, {
    plate: { version: '0.4', name: 'Benchmark', rows, columns, wells }
  });
}

/** Each is made once, and kept for later runs. */
export async function made(name, write) {
  const target = join(BENCH_FOLDER, name);
  if (!existsSync(target)) {
    rmSync(`${target}.part`, { recursive: true, force: true });
    await write(`${target}.part`);
    renameSync(`${target}.part`, target);
  }
  return target;
}

export const plate384 = () => made('plate-384.zarr', (folder) => writePlate(folder, 16, 24));
export const plate1536 = () => made('plate-1536.zarr', (folder) => writePlate(folder, 32, 48));
export const largeWell = () =>
  made('well.zarr', (folder) => writeImage(folder, 0, { width: 10240, height: 8640 }));
