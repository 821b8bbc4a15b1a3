import { nearestIndex } from '../imaging/downsample';
import { intersection, wholeOf } from '../imaging/patch';
import type { PerDimension } from './axes';
import { readRegion, type Volume } from './volume';

/** Stretches or shrinks a volume to exactly `size`, without inventing values. For labels of another resolution. */
export function resizedVolume(volume: Volume, size: PerDimension): Volume {
  const from = volume.size;
  const at = (axis: keyof PerDimension, index: number): number =>
    nearestIndex(index, from[axis], size[axis]);
  const isSameWidth = from.x === size.x && from.y === size.y;
  return {
    ...volume,
    size,
    async paint({ t, z }, target) {
      const plane = { t: at('t', t), c: 0, z: at('z', z) };
      if (isSameWidth) return volume.paint(plane, target);
      const area = intersection(target, wholeOf(size));
      if (!area) return;
      const [x, y] = [at('x', area.x), at('y', area.y)];
      const [width, height] = [
        at('x', area.x + area.width - 1) - x + 1,
        at('y', area.y + area.height - 1) - y + 1
      ];
      const { data } = await readRegion(volume, plane, { x, y, width, height });
      const columns = Int32Array.from({ length: area.width }, (_, i) => at('x', area.x + i) - x);
      for (let row = area.y; row < area.y + area.height; row++) {
        const start = (at('y', row) - y) * width;
        const end = (row - target.y) * target.width + area.x - target.x;
        for (let i = 0; i < columns.length; i++) target.data[end + i] = data[start + columns[i]];
      }
    }
  };
}
