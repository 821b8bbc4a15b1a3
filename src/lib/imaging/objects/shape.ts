import type { PerAxis } from '../stack';
import { voxelsIn } from '../stack';
import type { Body } from './body';
import { flatHull, solidHullPixels } from './hull';
import { orientationOf, principalVariances, principalVariancesInSpace, spreadOf } from './moments';
import { croftonPerimeter, perimeter } from './outline';
import { eulerNumber, pixelsInHoles } from './topology';

export interface ShapeSettings {
  spacing: PerAxis;
  /** Whether the image has a single plane. */
  isFlat: boolean;
  withHull: boolean;
}

/** scikit-image's names, each with what it is measured in. */
const FEATURES = {
  always: {
    area: 'size',
    area_bbox: 'size',
    num_pixels: 'count',
    equivalent_diameter_area: 'length',
    axis_major_length: 'length',
    axis_minor_length: 'length',
    euler_number: 'count'
  },
  flat: {
    feret_diameter_max: 'length',
    perimeter: 'length',
    perimeter_crofton: 'length',
    eccentricity: 'ratio',
    orientation: 'angle'
  },
  hull: { area_convex: 'size', area_filled: 'size', extent: 'ratio', solidity: 'ratio' }
} as const;

type Group = keyof typeof FEATURES;
export type ShapeFeature = { [G in Group]: keyof (typeof FEATURES)[G] }[Group];
export type Quantity = 'size' | 'length' | 'count' | 'ratio' | 'angle';

export function shapeFeatures({ isFlat, withHull }: ShapeSettings): [ShapeFeature, Quantity][] {
  return Object.entries({
    ...FEATURES.always,
    ...(isFlat && FEATURES.flat),
    ...(withHull && FEATURES.hull)
  }) as [ShapeFeature, Quantity][];
}

/** The area of a pixel or, in a stack, its volume. */
export const pixelMeasure = (spacing: PerAxis, isFlat: boolean): number =>
  spacing.x * spacing.y * (isFlat ? 1 : spacing.z);

/** Of the disc or ball of this size. */
export const diameterOf = (size: number, isFlat: boolean): number =>
  isFlat ? Math.sqrt((4 * size) / Math.PI) : Math.cbrt((6 * size) / Math.PI);

export function measureShape(
  body: Body,
  pixels: number,
  { spacing, isFlat, withHull }: ShapeSettings
): Partial<Record<ShapeFeature, number>> {
  const measure = pixelMeasure(spacing, isFlat);
  const spread = spreadOf(body, spacing);
  const [most, least] = isFlat ? principalVariances(spread) : principalVariancesInSpace(spread);
  // The axes of the ellipse or ellipsoid with the same spread.
  const axisOf = (variance: number): number => Math.sqrt((isFlat ? 16 : 20) * variance);
  const outline = isFlat ? flatHull(body, spacing) : undefined;
  const shape: Partial<Record<ShapeFeature, number>> = {
    area: pixels * measure,
    area_bbox: voxelsIn(body.box) * measure,
    num_pixels: pixels,
    equivalent_diameter_area: diameterOf(pixels * measure, isFlat),
    axis_major_length: axisOf(most),
    axis_minor_length: axisOf(least),
    euler_number: eulerNumber(body)
  };
  if (outline) {
    shape.feret_diameter_max = outline.feret;
    shape.perimeter = perimeter(body, spacing);
    shape.perimeter_crofton = croftonPerimeter(body, pixels, spacing);
    shape.eccentricity = Math.sqrt(Math.max(0, 1 - least / most));
    shape.orientation = pixels > 1 ? orientationOf(spread) : NaN;
  }
  if (withHull) {
    const convex = outline?.pixels ?? solidHullPixels(body);
    shape.area_convex = convex * measure;
    shape.area_filled = (pixels + pixelsInHoles(body, isFlat)) * measure;
    shape.extent = pixels / voxelsIn(body.box);
    shape.solidity = pixels / convex;
  }
  return shape;
}
