import type { Pixels, Plane, Rectangle } from './plane';

/** Pixels that stand for the rectangle at `x`, `y` of a larger plane. */
export type Patch<T extends Pixels = Pixels> = Plane<T> & Rectangle;

/** A patch whose pixels need not be adjacent, such as one colour of interleaved ones. */
export interface StridedPatch extends Patch {
  stride?: { x: number; y: number };
  /** Where in `data` its first pixel is. */
  offset?: number;
}

export function intersection(a: Rectangle, b: Rectangle): Rectangle | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** Copies what the two have in common, within `bounds`. */
export function copyOverlap(from: StridedPatch, to: Patch, bounds: Rectangle = to): void {
  const shared = intersection(from, to);
  const area = shared && intersection(shared, bounds);
  if (!area) return;
  const stride = from.stride ?? { x: 1, y: from.width };
  const [source, target] = [from.data, to.data];
  for (let y = area.y; y < area.y + area.height; y++) {
    const start = (from.offset ?? 0) + (y - from.y) * stride.y + (area.x - from.x) * stride.x;
    const end = (y - to.y) * to.width + area.x - to.x;
    if (stride.x === 1) target.set(source.subarray(start, start + area.width), end);
    else for (let x = 0; x < area.width; x++) target[end + x] = source[start + x * stride.x];
  }
}

export type GridCell = Rectangle & { column: number; row: number };

/** The cells of a grid from the origin that `area` touches, row by row. */
export function cellsOver(
  area: Rectangle,
  { x: width, y: height }: Record<'x' | 'y', number>
): GridCell[] {
  const cells = [];
  for (let row = Math.floor(area.y / height); row * height < area.y + area.height; row++) {
    for (let column = Math.floor(area.x / width); column * width < area.x + area.width; column++) {
      cells.push({ column, row, x: column * width, y: row * height, width, height });
    }
  }
  return cells;
}

export const wholeOf = (size: Record<'x' | 'y', number>): Rectangle => ({
  x: 0,
  y: 0,
  width: size.x,
  height: size.y
});
