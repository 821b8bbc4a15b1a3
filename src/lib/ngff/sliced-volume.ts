import { cellsOver, copyOverlap, intersection, wholeOf } from '../imaging/patch';
import { alongEach, type Dimension } from './axes';
import type { Span } from './slices';
import { readRegion, type Volume } from './volume';

/** Of the part of the source that is held at once when pixels are skipped. */
const SOURCE_EDGE = 2048;

/** The part of `volume` that `spans` take. An axis without one is taken whole. */
export function slicedVolume(volume: Volume, spans: Partial<Record<Dimension, Span>>): Volume {
  const spanOf = (axis: Dimension): Span =>
    spans[axis] ?? { start: 0, step: 1, count: volume.size[axis] };
  const at = (axis: Dimension, index: number): number =>
    spanOf(axis).start + index * spanOf(axis).step;
  const size = alongEach((axis) => spanOf(axis).count);
  const shrunk = (axis: Dimension, length: number): number =>
    Math.ceil(length / Math.abs(spanOf(axis).step));
  return {
    size,
    pixelType: volume.pixelType,
    block: alongEach((axis) => shrunk(axis, volume.block[axis])),
    async paint({ t, c, z }, target) {
      const area = intersection(target, wholeOf(size));
      const plane = { t: at('t', t), c: at('c', c), z: at('z', z) };
      for (const cell of area
        ? cellsOver(
            area,
            alongEach((axis) => shrunk(axis, SOURCE_EDGE))
          )
        : []) {
        const part = intersection(cell, area ?? cell) ?? cell;
        const xs = [at('x', part.x), at('x', part.x + part.width - 1)];
        const ys = [at('y', part.y), at('y', part.y + part.height - 1)];
        const [x, y] = [Math.min(...xs), Math.min(...ys)];
        const [width, height] = [Math.max(...xs) - x + 1, Math.max(...ys) - y + 1];
        const { data } = await readRegion(volume, plane, { x, y, width, height });
        const stride = { x: spanOf('x').step, y: spanOf('y').step * width };
        copyOverlap({ ...part, data, stride, offset: (ys[0] - y) * width + xs[0] - x }, target);
      }
    }
  };
}
