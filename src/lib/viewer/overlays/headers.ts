import type { Camera } from '../camera';
import type { Band, Point, ScenePlate } from '../scene';

/** The room that one header needs, in CSS pixels. */
const ROOM = { across: 26, down: 18 };
const OFFSET = 15;

/** Each header sits at the middle of its band's visible part. Crowded ones are thinned out. */
function place(
  bands: Band[],
  offset: number,
  limit: number,
  scale: number,
  room: number
): { name: string; at: number }[] {
  const every = Math.ceil(room / (bands[0].length * scale));
  return bands.flatMap(({ name, start, length }, index) => {
    const from = Math.max(2 * OFFSET, offset + start * scale);
    const to = Math.min(limit, offset + (start + length) * scale);
    return to > from && index % every === 0 ? [{ name, at: (from + to) / 2 }] : [];
  });
}

/** The centres of the row and column names: beside the plate, or at the stage's edge once that is out of view. */
export function placeHeaders(
  { rows, columns }: ScenePlate,
  { left, top, scale, width, height }: Camera
): (Point & { name: string })[] {
  const beside = (edge: number): number => Math.max(OFFSET, edge - OFFSET);
  return [
    ...place(columns, left, width, scale, ROOM.across).map(({ name, at }) => ({
      name,
      x: at,
      y: beside(top)
    })),
    ...place(rows, top, height, scale, ROOM.down).map(({ name, at }) => ({
      name,
      x: beside(left),
      y: at
    }))
  ];
}
