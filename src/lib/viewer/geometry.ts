import type { Rectangle } from '$lib/imaging/plane';
import type { Point } from './scene';

export function intersects(a: Rectangle, b: Rectangle): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

export function centreOf({ x, y, width, height }: Rectangle): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

/** The item whose area is closest to `point`. */
export function nearest<T extends { area: Rectangle }>(items: T[], point: Point): T | undefined {
  const distance = ({ area: { x, y, width, height } }: T): number =>
    Math.hypot(
      Math.max(x - point.x, 0, point.x - x - width),
      Math.max(y - point.y, 0, point.y - y - height)
    );
  return items.reduce<T | undefined>(
    (best, item) => (best && distance(best) <= distance(item) ? best : item),
    undefined
  );
}
