import type { Rectangle } from '$lib/imaging/plane';
import type { Field } from '../readers/reader';

/** Stage positions are rounded to 0.1 µm, so abutting fields can seem this far off. */
const STAGE_ROUNDING = 0.15;

/** No well is this many pixels wide, so such positions are in another unit, or wrong. */
const MOST_PIXELS = 1_000_000;

interface Geometry {
  fields: Field[];
  /** Of one field. */
  size: Record<'x' | 'y', number>;
  pixelSize: Record<'x' | 'y', number>;
}

function toPixels({ fields, size, pixelSize }: Geometry, axis: 'x' | 'y'): number[] {
  const origin = fields.reduce((least, field) => Math.min(least, field[axis] ?? NaN), Infinity);
  return fields.map((field) => {
    const exact = ((field[axis] ?? NaN) - origin) / pixelSize[axis];
    const onGrid = Math.round(exact / size[axis]) * size[axis];
    return Math.abs(exact - onGrid) * pixelSize[axis] <= STAGE_ROUNDING
      ? onGrid
      : Math.round(exact);
  });
}

/** Moves everything from the later of two overlapping fields onwards, so no other pair draws closer. */
function separate(areas: Rectangle[], a: Rectangle, b: Rectangle): void {
  const overlap = { x: a.width - Math.abs(a.x - b.x), y: a.height - Math.abs(a.y - b.y) };
  if (overlap.x <= 0 || overlap.y <= 0) return;
  const axis = overlap.x / a.width <= overlap.y / a.height ? 'x' : 'y';
  const [earlier, later] = a[axis] <= b[axis] ? [a, b] : [b, a];
  const cut = later[axis];
  const areLevel = earlier[axis] === cut;
  for (const area of areas) {
    if (area === later || area[axis] > cut || (area[axis] === cut && !areLevel)) {
      area[axis] += overlap[axis];
    }
  }
}

/** Whether the stage positions say where the fields lie. */
export function hasPositions(well: Geometry): boolean {
  const places = [...toPixels(well, 'x'), ...toPixels(well, 'y')];
  return (
    places.every((place) => place < MOST_PIXELS) &&
    (well.fields.length === 1 || places.some(Boolean))
  );
}

/**
 * Where each field goes in its well's image. Overlapping fields are moved apart, so no pixel is
 * lost. Without positions they fill a square, row by row.
 */
export function layOutFields(well: Geometry): Rectangle[] {
  const { x: width, y: height } = well.size;
  if (!hasPositions(well)) {
    const across = Math.ceil(Math.sqrt(well.fields.length));
    return well.fields.map((_, i) => ({
      x: (i % across) * width,
      y: Math.floor(i / across) * height,
      width,
      height
    }));
  }
  const [xs, ys] = [toPixels(well, 'x'), toPixels(well, 'y')];
  const areas = xs.map((x, i) => ({ x, y: ys[i], width, height }));
  for (const [index, a] of areas.entries()) {
    for (const b of areas.slice(index + 1)) separate(areas, a, b);
  }
  return areas;
}
