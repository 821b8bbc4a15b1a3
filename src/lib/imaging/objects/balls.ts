import { perAxis, type Box, type PerAxis } from '../stack';
import { relabelled, RunList, type Runs } from './runs';
import { splitByNearest } from './splitting';

/** For each point, those whose balls of `radius` pixels could overlap its own, itself included. They keep their order. */
export function neighboursOf(points: PerAxis[], radius: PerAxis): PerAxis[][] {
  const cellOf = (point: PerAxis): PerAxis =>
    perAxis((axis) => Math.floor(point[axis] / (2 * radius[axis] + 2)));
  const cells = new Map<string, number[]>();
  points.forEach((point, i) => {
    const { x, y } = cellOf(point);
    if (!cells.get(`${x} ${y}`)?.push(i)) cells.set(`${x} ${y}`, [i]);
  });
  return points.map((point) => {
    const { x, y } = cellOf(point);
    const near = [-1, 0, 1].flatMap((down) =>
      [-1, 0, 1].flatMap((across) => cells.get(`${x + across} ${y + down}`) ?? [])
    );
    return near.sort((a, b) => a - b).map((i) => points[i]);
  });
}

/** The pixels of plane `z` within `radius` of the pixel that holds `centre`, and no nearer to one of its neighbours. */
export function ballRuns(
  centre: PerAxis,
  neighbours: PerAxis[],
  radius: PerAxis,
  z: number,
  box: Box,
  id: number
): Runs {
  const list = new RunList();
  const middle = perAxis((axis) => Math.round(centre[axis]));
  const room = 1 - ((z - middle.z) / radius.z) ** 2;
  const rows = Math.floor(radius.y);
  for (
    let y = Math.max(box.y, middle.y - rows);
    y <= middle.y + rows && y < box.y + box.height;
    y++
  ) {
    const half = Math.floor(radius.x * Math.sqrt(room - ((y - middle.y) / radius.y) ** 2));
    if (half >= 0)
      list.add(
        y,
        Math.max(box.x, middle.x - half),
        Math.min(box.x + box.width, middle.x + half + 1),
        id
      );
  }
  if (neighbours.length === 1) return list.runs;
  const own = neighbours.indexOf(centre) + 1;
  return relabelled(
    splitByNearest(
      list.runs,
      z,
      neighbours,
      perAxis((axis) => 1 / radius[axis])
    ),
    (nearest) => (nearest === own ? id : 0)
  );
}
