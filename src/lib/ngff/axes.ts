export type Dimension = 't' | 'c' | 'z' | 'y' | 'x';
export type PerDimension = Record<Dimension, number>;

export const DIMENSIONS: readonly Dimension[] = ['t', 'c', 'z', 'y', 'x'];

export const alongEach = (value: (axis: Dimension) => number): PerDimension =>
  Object.fromEntries(DIMENSIONS.map((axis) => [axis, value(axis)])) as PerDimension;

export interface Axis {
  name: string;
  type?: string | null;
  unit?: string | null;
}

export const STANDARD_AXES: Record<Dimension, Axis> = {
  t: { name: 't', type: 'time', unit: 'second' },
  c: { name: 'c', type: 'channel' },
  z: { name: 'z', type: 'space', unit: 'micrometer' },
  y: { name: 'y', type: 'space', unit: 'micrometer' },
  x: { name: 'x', type: 'space', unit: 'micrometer' }
};

/** What each axis means, by its name or else its type. An axis of any other kind gets undefined. */
export function dimensionsOf(axes: Axis[]): (Dimension | undefined)[] {
  const dimensions = axes.map(({ name }) => DIMENSIONS.find((d) => d === name.toLowerCase()));
  const byType: Record<string, Dimension[]> = {
    time: ['t'],
    channel: ['c'],
    space: ['x', 'y', 'z']
  };
  for (let i = axes.length - 1; i >= 0; i--) {
    dimensions[i] ??= byType[axes[i].type ?? '']?.find((d) => !dimensions.includes(d));
  }
  return dimensions;
}

const MICROMETRES_PER_UNIT = new Map([
  ['angstrom', 1e-4],
  ['nanometer', 1e-3],
  ['nm', 1e-3],
  ['micrometer', 1],
  ['micron', 1],
  ['um', 1],
  ['µm', 1],
  ['μm', 1],
  ['millimeter', 1e3],
  ['mm', 1e3],
  ['centimeter', 1e4],
  ['cm', 1e4],
  ['meter', 1e6],
  ['m', 1e6]
]);

/** How many µm one unit of the axis is, or undefined if it is not a length. */
export function micrometresPerUnit({ unit }: Axis): number | undefined {
  return MICROMETRES_PER_UNIT.get(unit?.toLowerCase().replace(/metre$/, 'meter') ?? '');
}
