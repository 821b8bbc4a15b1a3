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
import { compose, isApplicable, stepsOf, transform, type Transform } from './transforms';

const transforms = z.array(transform).nullish();

const axes = z.array(
  z.union([
    z.object({ name: z.string(), type: z.string().nullish(), unit: z.string().nullish() }),
    z.string().transform((name): Axis => ({ name }))
  ])
);

// Some writers store a level's name as a number.
const levelPath = z.union([z.string(), z.int().transform(String)]);

const entry = z.object({
  axes: axes.optional(),
  coordinateSystems: z.array(z.object({ name: z.string(), axes })).optional(),
  datasets: z
    .array(z.object({ path: levelPath, coordinateTransformations: transforms }))
    .min(1)
    .max(64),
  coordinateTransformations: transforms
});

const multiscales = z.tuple([entry], z.object({ name: z.string().optional() }).catch({}));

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
  /** What the metadata says that is not followed. */
  notes: string[];
}

export function perDimension(
  dimensions: Multiscale['dimensions'],
  values: readonly number[],
  absent: number
): PerDimension {
  const at = (dimension: Dimension): number => values[dimensions.indexOf(dimension)] ?? absent;
  return { t: at('t'), c: at('c'), z: at('z'), y: at('y'), x: at('x') };
}

/** In NGFF 0.6 the levels name the coordinate system that holds their axes. */
function spaceOf({
  axes,
  coordinateSystems,
  datasets,
  coordinateTransformations
}: z.infer<typeof entry>): { axes: Axis[]; shared: Transform[]; unused: Transform[] } {
  const shared = coordinateTransformations ?? [];
  // Before NGFF 0.3 there were no axes, and every image was tczyx.
  if (!coordinateSystems)
    return { axes: axes ?? DIMENSIONS.map((name) => ({ name })), shared, unused: [] };
  const named = (name: string | null | undefined): Axis[] | undefined =>
    coordinateSystems.find((system) => system.name === name)?.axes;
  const own = datasets[0].coordinateTransformations?.[0]?.output;
  const ownAxes = named(own) ?? coordinateSystems.at(0)?.axes ?? [];
  const onward = shared.find(
    (each) =>
      each.input === own &&
      named(each.output)?.length === ownAxes.length &&
      stepsOf([each]).every((step) => isApplicable(step, ownAxes.length))
  );
  return {
    axes: (onward && named(onward.output)) ?? ownAxes,
    shared: onward ? [onward] : [],
    unused: shared.filter((each) => each !== onward)
  };
}

export function readMultiscale(group: Group): Multiscale {
  const { location } = group.store;
  if (![omeOf(group).multiscales].flat()[0]) {
    throw new StoreError(
      location,
      'is not an OME-Zarr image: its "multiscales" is missing or empty.'
    );
  }
  const [first, ...others] = parseOme(group, 'multiscales', multiscales);
  const { axes, shared, unused } = spaceOf(first);
  const dimensions = dimensionsOf(axes);
  if (!dimensions.includes('x') || !dimensions.includes('y')) {
    throw new StoreError(location, 'has no x and y axes, so it is not an image.');
  }
  const applicable = (steps: Transform[] | null | undefined): Transform[] =>
    stepsOf(steps).filter((step) => isApplicable(step, axes.length) || !unused.push(step));
  const units = { scale: axes.map((each) => micrometresPerUnit(each) ?? 1) };
  const last = [...applicable(shared), units];
  const levels = first.datasets.map(({ path, coordinateTransformations }) => {
    const own = applicable(coordinateTransformations);
    const { size, origin } = compose([...own, ...last], axes.length);
    const isStated = own.some((step) => !step.translation);
    return {
      path,
      pixelSize: isStated ? perDimension(dimensions, size, 1) : undefined,
      origin: perDimension(dimensions, origin, 0)
    };
  });

  const kinds = [...new Set(unused.map(({ type }) => type ?? 'untyped'))].join(', ');
  const otherNames = others
    .map(({ name }, i) => (name ? `"${name}"` : `number ${i + 2}`))
    .join(', ');
  const strange = axes
    .filter((_, i) => !dimensions[i])
    .map(({ name }) => `"${name}"`)
    .join(', ');
  const notes = [
    kinds && `Some transformations are not applied (${kinds}), so positions or sizes may be off.`,
    otherNames && `The first of several multiscales is shown. The others are ${otherNames}.`,
    strange && `Only the first position is shown along ${strange}.`
  ].filter(Boolean);
  const calibrated = micrometresPerUnit(axes[dimensions.indexOf('x')]) !== undefined;
  return { axes, dimensions, calibrated, levels, notes };
}

/** For an array without OME metadata. Nothing says that it has channels, so no axis is taken for them. */
export function multiscaleOfArray(shape: number[]): Multiscale {
  const spare: Dimension[] = ['z', 't'];
  const leading = shape
    .slice(0, -2)
    .reverse()
    .map((length) => (length > 1 ? spare.shift() : undefined));
  const dimensions: Multiscale['dimensions'] = [...leading.reverse(), 'y', 'x'];
  return {
    axes: dimensions.map((dimension, i) => ({ name: dimension ?? `axis ${i}` })),
    dimensions,
    calibrated: false,
    levels: [{ path: '', pixelSize: undefined, origin: perDimension([], [], 0) }],
    notes: [
      `This is a plain Zarr array of ${shape.join(' × ')} values, without OME metadata. Its last two axes are shown as y and x, and the sliders step through up to two others.`
    ]
  };
}
