import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { zipSync } from 'fflate';

// Small stores, written byte by byte without any of our own writers, so that they can be odd on purpose.

const ARRAYS = {
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  u8: BigUint64Array,
  i8: BigInt64Array,
  f2: Uint16Array,
  f4: Float32Array,
  f8: Float64Array,
  b1: Uint8Array
};

export function put(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(
    file,
    typeof content === 'string' || ArrayBuffer.isView(content) ? content : JSON.stringify(content)
  );
}

export function writeGroup(folder, attributes = {}) {
  put(join(folder, '.zgroup'), { zarr_format: 2 });
  put(join(folder, '.zattrs'), attributes);
}

const indicesOf = ([first, ...rest]) =>
  first === undefined
    ? [[]]
    : Array.from({ length: first }, (_, i) => indicesOf(rest).map((tail) => [i, ...tail])).flat();

/** An uncompressed Zarr v2 array. Without `value` it has no chunks. `keys` is the separator that chunk names really use. */
export function writeArray(
  folder,
  { shape, chunks = shape, dtype = '<u2', value, keys = '/', ...metadata }
) {
  put(join(folder, '.zarray'), {
    zarr_format: 2,
    shape,
    chunks,
    dtype,
    compressor: null,
    filters: null,
    fill_value: 0,
    order: 'C',
    dimension_separator: '/',
    ...metadata
  });
  if (!value) return;
  const inChunk = indicesOf(chunks);
  for (const chunk of indicesOf(shape.map((length, axis) => Math.ceil(length / chunks[axis])))) {
    const values = ARRAYS[dtype.slice(1)].from(inChunk, (index) =>
      value(...index.map((i, axis) => chunk[axis] * chunks[axis] + i))
    );
    const bytes = Buffer.from(values.buffer);
    put(join(folder, chunk.join(keys)), dtype[0] === '>' ? bytes.swap16() : bytes);
  }
}

const TYPES = { t: 'time', c: 'channel' };
const transforms = ({ scale, translation }) => [
  { type: 'scale', scale },
  ...(translation ? [{ type: 'translation', translation }] : [])
];

export function multiscaleOf({ axes = 'yx', unit = 'micrometer', levels }) {
  return {
    version: '0.4',
    axes: [...axes].map((name) =>
      TYPES[name] ? { name, type: TYPES[name] } : { name, type: 'space', unit }
    ),
    datasets: levels.map(({ scale = [...axes].map(() => 1), translation }, i) => ({
      path: `${i}`,
      coordinateTransformations: transforms({ scale, translation })
    }))
  };
}

/** A level with `isAbsent` is listed but not written. `labels` maps names to images of their own. */
export function writeImage(folder, { channels, labels, attributes, ...image }) {
  writeGroup(folder, {
    multiscales: [multiscaleOf(image)],
    ...(channels && { omero: { channels } }),
    ...attributes
  });
  image.levels.forEach(
    ({ scale, translation, isAbsent, ...array }, i) =>
      isAbsent || writeArray(join(folder, `${i}`), array)
  );
  if (labels) writeGroup(join(folder, 'labels'), { labels: Object.keys(labels) });
  for (const [name, label] of Object.entries(labels ?? {}))
    writeImage(join(folder, 'labels', name), { attributes: { 'image-label': {} }, ...label });
  return folder;
}

/** An image of one grey level, in a channel that shows 0 to 255 as they are. */
export const flat = (grey, shape = [8, 8]) => ({
  channels: [{ label: 'Grey', color: 'FFFFFF', window: { start: 0, end: 255 } }],
  levels: [{ shape, value: () => grey }]
});

/** `wells` maps a path to its fields by name, or to null for a well that is listed but not written. */
export function writePlate(folder, wells, extra = {}) {
  const [rows, columns] = ['ABCDEFGH', '123456789'].map((names) =>
    [...names].map((name) => ({ name }))
  );
  writeGroup(folder, {
    plate: {
      version: '0.4',
      rows,
      columns,
      wells: Object.keys(wells).map((path) => ({ path })),
      ...extra
    }
  });
  for (const [path, fields] of Object.entries(wells).filter(([, each]) => each)) {
    const images = Object.entries(fields).map(([name, { acquisition }]) => ({
      path: name,
      acquisition
    }));
    writeGroup(join(folder, path), { well: { images } });
    for (const [name, image] of Object.entries(fields)) writeImage(join(folder, path, name), image);
  }
  return folder;
}

export function writeZip(folder, file, { prefix = '', level = 0 } = {}) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  put(
    file,
    zipSync(
      Object.fromEntries(
        files.map((path) => [prefix + relative(folder, path), readFileSync(path)])
      ),
      { level }
    )
  );
  return file;
}
