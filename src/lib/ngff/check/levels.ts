import { countOf } from '$lib/text/wording';
import type { ChunkChecker } from './chunks';
import { checkCodecs } from './codecs';
import type { Field } from './field';
import { joinPath, type Inspection } from './inspection';
import type { Outline } from './metadata';
import { quoted } from './quoted';
import type { Axis } from './rules/axes';
import type { Multiscale } from './rules/multiscales';
import type { Version } from './version';

interface Level {
  shape: number[];
  shapeField: Field;
  typeField: Field;
}

const MAX_DIMENSIONS = 32;
const INTEGER_TYPE = /^([<>|][iu]\d|u?int\d+)$/;

function checkSizes(field: Field, min: number): number[] | undefined {
  const sizes = field
    .list(1, MAX_DIMENSIONS)
    .map((size) => size.integer(min, Number.MAX_SAFE_INTEGER));
  const hasRank = sizes.length > 0 && sizes.length <= MAX_DIMENSIONS;
  return hasRank && sizes.every((size) => size !== undefined) ? sizes : undefined;
}

/** Gives nothing if the array's own metadata is too broken to go on. */
function describeArray(array: Field, isZarr2: boolean): Level | undefined {
  array.require('zarr_format', 'give the version of Zarr').oneOf([isZarr2 ? 2 : 3]);
  if (!isZarr2 && !array.require('node_type', 'be "array"').oneOf(['array'])) return undefined;
  const shapeField = array.require('shape', 'give the size along each axis');
  const typeField = array.require(isZarr2 ? 'dtype' : 'data_type', 'give the pixel type');
  const purpose = 'give the size of a chunk';
  const chunksField = isZarr2
    ? array.require('chunks', purpose)
    : array
        .require('chunk_grid', purpose)
        .object()
        ?.require('configuration', purpose)
        .object()
        ?.require('chunk_shape', purpose);
  const shape = checkSizes(shapeField, 0);
  const chunks = chunksField && checkSizes(chunksField, 1);
  if (!shape || !chunks || !typeField.exists) return undefined;
  if (chunks.length === shape.length) return { shape, shapeField, typeField };
  chunksField.error(
    `This has ${countOf(chunks.length, 'size')}, but the shape has ${shape.length}.`
  );
  return undefined;
}

function checkDimensionNames(field: Field, axes: Axis[], version: Version): void {
  const { value } = field;
  const matches =
    Array.isArray(value) &&
    value.length === axes.length &&
    axes.every(({ name }, axis) => name === value[axis]);
  if (matches || (version !== '0.5' && !field.exists)) return;
  const names = axes.map(({ name }) => quoted(name)).join(', ');
  field.report(
    version === '0.5' ? 'error' : 'warning',
    `${field.exists ? "This differs from the image's axes" : 'This is missing'}. Set it to [${names}].`
  );
}

function compareWithPrevious(level: Level, previous: Level): void {
  if (
    level.shape.length === previous.shape.length &&
    level.shape.some((size, axis) => size > previous.shape[axis])
  ) {
    level.shapeField.error(
      'This level is larger than the one before it. List the levels from the finest to the coarsest.'
    );
  }
  const [type, previousType] = [level, previous].map(({ typeField }) => quoted(typeField.value));
  if (type !== previousType) {
    level.typeField.warn(
      `The pixel type is ${type}, but the level before has ${previousType}. All levels should have one type.`
    );
  }
}

function compareWithAxes({ shape, shapeField }: Level, axes: Axis[], channelCount?: number): void {
  if (shape.length !== axes.length) {
    return shapeField.error(
      `This level has ${countOf(shape.length, 'dimension')}, but the image has ${countOf(axes.length, 'axis', 'axes')}.`
    );
  }
  const channelAxis = axes.findIndex(({ type }) => type === 'channel');
  const channels = channelAxis < 0 ? 1 : shape[channelAxis];
  if (channelCount !== undefined && channelCount !== channels) {
    shapeField.warn(
      `This level has ${countOf(channels, 'channel')}, but the image's "omero" describes ${channelCount}.`
    );
  }
}

/** Compares the arrays of one pyramid with its metadata and with each other. */
export async function checkLevels(
  inspection: Inspection,
  chunks: ChunkChecker,
  image: { path: string; outline: Outline; isLabel: boolean },
  { axes, levelPaths }: Multiscale
): Promise<void> {
  const isZarr2 = inspection.format === 2;
  let previous: Level | undefined;
  for (const levelPath of levelPaths) {
    const path = joinPath(image.path, levelPath);
    const array = await inspection.read(path, isZarr2 ? '.zarray' : 'zarr.json');
    if (array === 'absent') inspection.reportAbsent(path, 'resolution level');
    if (typeof array === 'string') continue;
    inspection.totals.arrays++;
    const level = describeArray(array, isZarr2);
    if (!level) continue;
    if (axes) compareWithAxes(level, axes, previous ? undefined : image.outline.channelCount);
    if (axes && !isZarr2)
      checkDimensionNames(array.get('dimension_names'), axes, image.outline.version);
    if (previous) compareWithPrevious(level, previous);
    const type = level.typeField.value;
    if (image.isLabel && !(typeof type === 'string' && INTEGER_TYPE.test(type))) {
      level.typeField.error(
        `Labels must be whole numbers, but the pixel type is ${quoted(type)}. Save them as uint32.`
      );
    }
    if (checkCodecs(array, isZarr2)) await chunks.check(path);
    previous = level;
  }
}
