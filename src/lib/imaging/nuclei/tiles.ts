import type { Plane, Rectangle } from '../plane';

export interface Tile {
  /** The cores of all tiles cover the image exactly once. */
  core: Rectangle;
  /** The core and its margin, clipped to the image. */
  area: Rectangle;
}

/** Near-equal tiles of at most `size` a side. `size` and `margin` count blocks of `block` pixels. */
export function tilesOf(image: Plane, size: number, margin = 0, block = 1): Tile[] {
  const spans = (length: number): number[][] => {
    const blocks = Math.ceil(length / block);
    const count = Math.ceil(blocks / size);
    return Array.from({ length: count }, (_, index) => {
      const start = Math.floor((index * blocks) / count);
      const end = Math.floor(((index + 1) * blocks) / count);
      return [start, end, start - margin, end + margin].map((edge) =>
        Math.min(length, Math.max(0, edge * block))
      );
    });
  };
  return spans(image.height).flatMap(([top, bottom, above, below]) =>
    spans(image.width).map(([left, right, before, after]) => ({
      core: { x: left, y: top, width: right - left, height: bottom - top },
      area: { x: before, y: above, width: after - before, height: below - above }
    }))
  );
}
