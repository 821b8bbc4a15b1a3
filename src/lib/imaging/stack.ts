import { cellsOver, intersection } from './patch';
import type { Pixels, Plane, Rectangle } from './plane';

export type SpaceAxis = 'x' | 'y' | 'z';
export type PerAxis = Record<SpaceAxis, number>;

export const SPACE_AXES: readonly SpaceAxis[] = ['x', 'y', 'z'];

/** Planes one after another. A 2D image is a stack of one. */
export interface Stack<T extends Pixels = Pixels> extends Plane<T> {
  depth: number;
}

export interface Box extends Rectangle {
  z: number;
  depth: number;
}

export const perAxis = (value: (axis: SpaceAxis) => number): PerAxis => ({
  x: value('x'),
  y: value('y'),
  z: value('z')
});

export const sizeOf = ({ width, height, depth }: Omit<Stack, 'data'>): PerAxis => ({
  x: width,
  y: height,
  z: depth
});

export const voxelsIn = ({ width, height, depth }: Omit<Stack, 'data'>): number =>
  width * height * depth;

export const boxAt = ({ x, y, z }: PerAxis, size: PerAxis): Box => ({
  x,
  y,
  z,
  width: size.x,
  height: size.y,
  depth: size.z
});

export const wholeBox = (size: PerAxis): Box => boxAt({ x: 0, y: 0, z: 0 }, size);

export function planeOf<T extends Pixels>({ data, width, height }: Stack<T>, z: number): Plane<T> {
  return { data: data.subarray(z * width * height, (z + 1) * width * height) as T, width, height };
}

export function commonBox(a: Box, b: Box): Box | undefined {
  const z = Math.max(a.z, b.z);
  const depth = Math.min(a.z + a.depth, b.z + b.depth) - z;
  const area = intersection(a, b);
  return area && depth > 0 ? { ...area, z, depth } : undefined;
}

/** The box with a margin on every side, as far as `bounds` reaches. */
export function widened(box: Box, margin: PerAxis, bounds: Box): Box {
  const wide = boxAt(
    perAxis((axis) => box[axis] - margin[axis]),
    perAxis((axis) => sizeOf(box)[axis] + 2 * margin[axis])
  );
  return commonBox(wide, bounds) ?? box;
}

export const spansPlane = (box: Box, z: number): boolean => z >= box.z && z < box.z + box.depth;

/** The part of `area` in plane `z` that the box covers. */
export const partOfPlane = (box: Box, z: number, area: Rectangle): Rectangle | undefined =>
  spansPlane(box, z) ? intersection(box, area) : undefined;

/** A point may lie between pixels, whose centres are at whole numbers. */
export const holdsPoint = (box: Box, point: PerAxis): boolean =>
  SPACE_AXES.every(
    (axis) => point[axis] >= box[axis] - 0.5 && point[axis] < box[axis] + sizeOf(box)[axis] - 0.5
  );

export interface Block {
  /** The cores of all blocks cover the box exactly once. */
  core: Box;
  /** The core and its margin, within the box. */
  reach: Box;
}

/** Near-equal blocks that reach about `voxels` at most. Planes are kept together unless they are very many. */
export function blocksOf(box: Box, margin: PerAxis, voxels: number): Block[] {
  const size = sizeOf(box);
  const depth = Math.min(size.z, Math.max(2 * margin.z, Math.floor(Math.cbrt(voxels))));
  const edge = Math.sqrt(voxels / Math.min(size.z, depth + 2 * margin.z));
  const most = {
    x: Math.max(2 * margin.x, edge - 2 * margin.x),
    y: Math.max(2 * margin.y, edge - 2 * margin.y),
    z: depth
  };
  const fits = voxelsIn(box) <= voxels;
  const step = perAxis((axis) =>
    fits ? size[axis] : Math.ceil(size[axis] / Math.ceil(size[axis] / most[axis]))
  );
  const blocks: Block[] = [];
  for (let z = 0; z < size.z; z += step.z) {
    for (const cell of cellsOver({ ...box, x: 0, y: 0 }, step)) {
      const start = { x: box.x + cell.x, y: box.y + cell.y, z: box.z + z };
      const core = commonBox(boxAt(start, step), box) ?? box;
      blocks.push({ core, reach: widened(core, margin, box) });
    }
  }
  return blocks;
}
