import { z } from 'zod';
import { StoreError } from '../zarr/errors';
import type { Group } from '../zarr/group';
import {
  DIMENSIONS,
  dimensionsOf,
  micrometresPerUnit,
  type Axis,
  type Dimension,
  type PerDimension
} from './axes';
import { omeOf, parseOme } from './ome';

const transforms = z
  .array(
    z.object({
      scale: z.array(z.number()).optional(),
      translation: z.array(z.number()).optional()
    })
  )
  .nullish();

const axis = z.union([
  z.object({ name: z.string(), type: z.string().nullish(), unit: z.string().nullish() }),
  z.string().transform((name): Axis => ({ name }))
]);

const multiscales = z
  .array(
    z.object({
      // Before NGFF 0.3 there were no axes, and every image was tczyx.
      axes: z.array(axis).default(DIMENSIONS.map((name) => ({ name }))),
      datasets: z
        .array(z.object({ path: z.string(), coordinateTransformations: transforms }))
        .min(1),
      coordinateTransformations: transforms
    })
  )
  .min(1);

/** Where a level's pixels lie. Lengths are in µm when the image is calibrated. */
export interface LevelPlacement {
  path: string;
  /** Absent in stores older than NGFF 0.4. */
  pixelSize: PerDimension | undefined;
  origin: PerDimension;
}

export interface Multiscale {
  axes: Axis[];
  dimensions: (Dimension | undefined)[];
  /** Whether x has a known unit of length. */
  calibrated: boolean;
  /** Finest first. */
  levels: LevelPlacement[];
}

export function perDimension(
  dimensions: Multiscale['dimensions'],
  values: readonly number[],
  absent: number
): PerDimension {
  const at = (dimension: Dimension): number => values[dimensions.indexOf(dimension)] ?? absent;
  return { t: at('t'), c: at('c'), z: at('z'), y: at('y'), x: at('x') };
}

export function readMultiscale(group: Group): Multiscale {
  const { location } = group.store;
  if (!omeOf(group).multiscales) {
    throw new StoreError(location, 'is not an OME-Zarr image: its metadata has no "multiscales".');
  }
  const [{ axes, datasets, coordinateTransformations }] = parseOme(
    group,
    'multiscales',
    multiscales
  );
  const dimensions = dimensionsOf(axes);
  if (!dimensions.includes('x') || !dimensions.includes('y')) {
    throw new StoreError(location, 'has no x and y axes, so it is not an image.');
  }
  const levels = datasets.map(({ path, coordinateTransformations: own }) => {
    const steps = [
      ...(own ?? []),
      ...(coordinateTransformations ?? []),
      { scale: axes.map((each) => micrometresPerUnit(each) ?? 1), translation: undefined }
    ];
    let [size, origin] = [axes.map(() => 1), axes.map(() => 0)];
    for (const { scale, translation } of steps) {
      size = size.map((value, i) => value * (scale?.[i] ?? 1));
      origin = origin.map((value, i) => value * (scale?.[i] ?? 1) + (translation?.[i] ?? 0));
    }
    return {
      path,
      pixelSize: own?.some((step) => step.scale) ? perDimension(dimensions, size, 1) : undefined,
      origin: perDimension(dimensions, origin, 0)
    };
  });
  const calibrated = micrometresPerUnit(axes[dimensions.indexOf('x')]) !== undefined;
  return { axes, dimensions, calibrated, levels };
}
