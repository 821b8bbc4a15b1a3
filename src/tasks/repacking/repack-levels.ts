import { bytesPerPixel } from '$lib/imaging/pixel-type';
import { DIMENSIONS } from '$lib/ngff/axes';
import { BlockCache } from '$lib/ngff/block-cache';
import { volumeOfLevel } from '$lib/ngff/chunked-volume';
import { Image } from '$lib/ngff/image';
import { omeOf } from '$lib/ngff/ome';
import { LevelArray } from '$lib/ngff/write/level-array';
import { axesOf, datasetOf, layoutLike } from '$lib/ngff/write/pyramid-writer';
import { levelSizes, shapeOfLevel, type Storage } from '$lib/ngff/write/storage';
import { streamLevels, type Progress } from '$lib/ngff/write/stream-levels';
import { StoreError } from '$lib/zarr/errors';
import { readSubgroup, type Group, type ZarrFormat } from '$lib/zarr/group';
import { isObject, type JsonObject } from '$lib/zarr/json';
import type { WritableStore } from '$lib/zarr/store';

export interface Repacking {
  format: ZarrFormat;
  storage: Storage;
  progress?: Progress;
  /** How many levels an image that has `existing` should get. */
  levelCount(existing: number): number;
}

interface Dataset {
  path: string;
  coordinateTransformations?: { type: string; scale?: number[]; translation?: number[] }[];
}

/**
 * The axes and levels as they are stated, if NGFF 0.4 and 0.5 allow that. Those of older and newer
 * versions, or in another order, are stated anew.
 */
async function describeLevels(
  image: Image,
  stated: JsonObject
): Promise<JsonObject & { axes: JsonObject[]; datasets: Dataset[] }> {
  const layout = layoutLike(image);
  const { axes, datasets } = stated as { axes?: JsonObject[]; datasets: Dataset[] };
  const isCurrent =
    image.multiscale.dimensions.join() === layout.dimensions.join() &&
    axes?.every((axis) => isObject(axis) && axis.type) &&
    datasets.every(
      ({ path, coordinateTransformations: steps }) => typeof path === 'string' && steps?.[0]?.scale
    );
  if (axes && isCurrent) return { ...stated, axes, datasets };
  const restated = image.multiscale.levels.map(async ({ path }, index) => {
    const { pixelSize, origin } = await image.level(index);
    return datasetOf(path, { ...layout, pixelSize, origin }) as unknown as Dataset;
  });
  return { name: stated.name, axes: axesOf(layout), datasets: await Promise.all(restated) };
}

/** Writers that place pixels by their centres shift each level by half a pixel of the one before. */
function nextDataset(datasets: Dataset[], taken: string[]): Dataset {
  const steps = (at: number): NonNullable<Dataset['coordinateTransformations']> =>
    datasets.at(at)?.coordinateTransformations ?? [];
  const [{ scale = [] }, { translation } = { translation: undefined }] = steps(-1);
  const isCentred =
    translation && String(translation) !== String(steps(0)[1]?.translation ?? scale.map(() => 0));
  const isInPlane = (axis: number): boolean => axis >= scale.length - 2;
  let number = datasets.length;
  while ([...taken, ...datasets.map(({ path }) => path)].includes(String(number))) number++;
  const shifted = translation?.map(
    (shift, axis) => shift + (isCentred && isInPlane(axis) ? scale[axis] / 2 : 0)
  );
  return {
    path: String(number),
    coordinateTransformations: [
      { type: 'scale', scale: scale.map((size, axis) => (isInPlane(axis) ? 2 * size : size)) },
      ...(shifted ? [{ type: 'translation', translation: shifted }] : [])
    ]
  };
}

/** Copies an image's levels value for value, halves the last for any that are added, and gives the new `multiscales`. */
export async function repackLevels(
  group: Group,
  target: WritableStore,
  { format, storage, levelCount, progress }: Repacking
): Promise<{ multiscales: unknown[]; copied: string[] }> {
  const image = await Image.of(group);
  const { axes, dimensions, levels } = image.multiscale;
  const strange = axes.find((_, i) => !dimensions[i]);
  if (strange)
    throw new StoreError(
      group.store.location,
      `has the axis "${strange.name}". Only time, channel, z, y and x can be repacked.`
    );
  const [first, ...others] = [omeOf(group).multiscales].flat() as JsonObject[];
  const described = await describeLevels(image, first);
  const count = levelCount(levels.length);
  const datasets = described.datasets.slice(0, count);
  const lastKept = datasets.length - 1;
  const copied = levels.map(({ path }) => path);
  while (datasets.length < count) datasets.push(nextDataset(datasets, copied));

  for (let index = 0; index <= lastKept; index++) {
    const cache = new BlockCache();
    const volume = volumeOfLevel(await image.level(index), cache);
    const { pixelType } = volume;
    const settings = {
      format,
      pixelType,
      compression: storage.compression,
      dimensions: DIMENSIONS.filter((axis) => dimensions.includes(axis)),
      axisNames: described.axes.map(({ name }) => String(name))
    };
    const own = await readSubgroup(group, levels[index].path);
    const arrays = await Promise.all(
      levelSizes(volume.size, storage, index === lastKept ? count - lastKept : 1).map(
        (size, added) => {
          const shape = shapeOfLevel(
            size,
            index + added,
            bytesPerPixel(pixelType),
            format,
            storage
          );
          return LevelArray.create(
            target.child(datasets[index + added].path),
            shape,
            { ...settings, attributes: added === 0 ? own?.attributes : undefined },
            cache
          );
        }
      )
    );
    const isLabel =
      'image-label' in omeOf(group) || /[\\/]labels[\\/][^\\/]+$/.test(group.store.location);
    await streamLevels(volume, arrays, isLabel ? 'labels' : 'intensities', progress);
    for (const array of arrays) await array.flush();
  }
  // A further multiscale may share levels that have now been dropped.
  return {
    multiscales: [{ ...described, datasets }, ...(count < levels.length ? [] : others)],
    copied
  };
}
